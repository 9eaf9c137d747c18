#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "afesim/ccd.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/ccd_timing.hpp"

namespace afesim {

struct ccd_timing_generator::state {
  struct edge {
    double phase;
    std::function<void()> action;
  };

  void add_edge(double phase, std::function<void()> action) {
    edges.push_back({std::fmod(phase, 1), std::move(action)});
  }
  void add_pulse(output<bool>& pin, const pulse& shape, bool level) {
    pin.initialize(!level);
    add_edge(shape.start, [&pin, level] { pin.drive(level); });
    add_edge(shape.start + shape.width, [&pin, level] { pin.drive(!level); });
  }
  ticks next_due() const {
    return time.nearest((static_cast<double>(pixels) + edges[next_edge].phase) / pixel_hz);
  }

  ccd_timing timing;
  double pixel_hz;
  unsigned lines;
  timebase time{};
  std::vector<edge> edges{};  // of one pixel, in order
  std::size_t next_edge = 0;
  std::uint64_t pixels = 0;
  unsigned column = 0;
  unsigned line = 0;
  bool restart_pending = true;
};

ccd_timing_generator::ccd_timing_generator(const sc_core::sc_module_name& name,
                                           const ccd_layout& layout, const parameters& given)
    : component(name),
      state_(std::make_unique<state>(state{{layout, given}, given.pixel_hz, layout.height})) {
  state& self = *state_;
  clpdm.initialize(!given.clamps_high);
  clpob.initialize(!given.clamps_high);

  self.add_edge(0, [this] { open_pixel(); });
  self.add_edge(ccd_timing::h_width, [this] { h.drive(false); });
  self.add_pulse(rg, {0, ccd_timing::rg_width}, true);
  self.add_pulse(shp, given.shp, given.tracks_high);
  self.add_pulse(shd, given.shd, given.tracks_high);
  self.add_pulse(clk, {given.sampling_edge, 0.5}, given.samples_on_rise);

  self.add_edge(self.timing.active_phase(),
                [this, &self] { active.drive(self.timing.is_active(self.pixels, self.column)); });

  std::stable_sort(self.edges.begin(), self.edges.end(),
                   [](const auto& a, const auto& b) { return a.phase < b.phase; });
  method(
      "step", {}, [this] { step(); }, first_run::at_start);
  method("note_restart", {restart.pos()}, [&self] { self.restart_pending = true; });
}

ccd_timing_generator::~ccd_timing_generator() = default;

// Each edge's time comes from the pixel count, so that rounding does not add up.
void ccd_timing_generator::step() {
  state& self = *state_;
  const ticks now = timebase::now();
  ticks due = now;
  for (; due <= now; due = self.next_due()) {
    self.edges[self.next_edge].action();
    if (++self.next_edge < self.edges.size()) continue;
    self.next_edge = 0;
    ++self.pixels;
    if (++self.column == self.timing.line_pixels()) self.column = 0;
  }
  if (due != never) next_trigger(sc_core::sc_time::from_value(due - now));
}

void ccd_timing_generator::open_pixel() {
  state& self = *state_;
  if (self.column == 0)
    self.line = std::exchange(self.restart_pending, false) ? 0 : (self.line + 1) % self.lines;
  const ccd_timing::levels levels = self.timing.levels_at(self.line, self.column);
  sg.drive(levels.sg);
  v.drive(levels.v);
  h.drive(levels.h);
  clpdm.drive(levels.clpdm);
  clpob.drive(levels.clpob);
}

}  // namespace afesim
