#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "afesim/ccd.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/ccd_timing.hpp"

namespace afesim {

struct ccd_timing_generator::state {
  enum class action { drive, open_pixel, close_h, mark_active };
  struct edge {
    double phase;
    action what;
    output<bool>* pin;
    bool level;
    ticks due = 0;  // in the present pixel
  };

  void add_edge(double phase, action what, output<bool>* pin = nullptr, bool level = false) {
    edges.push_back({std::fmod(phase, 1), what, pin, level});
  }
  void add_pulse(output<bool>& pin, const pulse& shape, bool level) {
    pin.initialize(!level);
    add_edge(shape.start, action::drive, &pin, level);
    add_edge(shape.start + shape.width, action::drive, &pin, !level);
  }
  void next_pixel() {
    ++pixels;
    if (++column == timing.line_pixels()) column = 0, next_change = 0;
    changes = column == timing.changes()[next_change];
    if (changes) ++next_change;
    place_edges();
  }
  // Each edge's time comes from the pixel count, so that rounding does not add up.
  void place_edges() {
    for (edge& each : edges)
      each.due = time.nearest((static_cast<double>(pixels) + each.phase) / pixel_hz);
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
  std::size_t next_change = 1;
  bool changes = true;  // the line-rate outputs may, in this column
  bool shifts = false;
  sc_core::sc_event timer{};
  bool restart_pending = true;
};

ccd_timing_generator::ccd_timing_generator(const sc_core::sc_module_name& name,
                                           const ccd_layout& layout, const parameters& given)
    : component(name), state_(new state{{layout, given}, given.pixel_hz, layout.height}) {
  state& self = *state_;
  clpdm.initialize(!given.clamps_high);
  clpob.initialize(!given.clamps_high);

  self.add_edge(0, state::action::open_pixel);
  self.add_edge(ccd_timing::h_width, state::action::close_h);
  self.add_pulse(rg, {0, ccd_timing::rg_width}, true);
  self.add_pulse(shp, given.shp, given.tracks_high);
  self.add_pulse(shd, given.shd, given.tracks_high);
  self.add_pulse(clk, {given.sampling_edge, 0.5}, given.samples_on_rise);
  self.add_edge(self.timing.active_phase(), state::action::mark_active);

  std::stable_sort(self.edges.begin(), self.edges.end(),
                   [](const auto& a, const auto& b) { return a.phase < b.phase; });
  self.place_edges();
  method(
      "step", {self.timer}, [this] { step(); }, first_run::at_start);
  method("note_restart", {restart.pos()}, [&self] { self.restart_pending = true; });
}

ccd_timing_generator::~ccd_timing_generator() = default;

void ccd_timing_generator::step() {
  state& self = *state_;
  const ticks now = timebase::now();
  ticks due = now;
  while (due <= now) {
    const state::edge& edge = self.edges[self.next_edge];
    if (edge.what == state::action::drive) {
      edge.pin->drive(edge.level);
    } else if (edge.what == state::action::open_pixel) {
      open_pixel();
    } else if (edge.what == state::action::close_h) {
      if (self.shifts) h.drive(false);
    } else if (self.changes) {
      active.drive(self.timing.is_active(self.pixels, self.column));
    }
    if (++self.next_edge == self.edges.size()) {
      self.next_edge = 0;
      self.next_pixel();
    }
    due = self.edges[self.next_edge].due;
  }
  if (due != never) self.timer.notify(sc_core::sc_time::from_value(due - now));
}

void ccd_timing_generator::open_pixel() {
  state& self = *state_;
  if (!self.changes) {
    if (self.shifts) h.drive(true);
    return;
  }
  if (self.column == 0)
    self.line = std::exchange(self.restart_pending, false) ? 0 : (self.line + 1) % self.lines;
  const ccd_timing::levels levels = self.timing.levels_at(self.line, self.column);
  self.shifts = levels.h;
  sg.drive(levels.sg);
  v.drive(levels.v);
  h.drive(levels.h);
  clpdm.drive(levels.clpdm);
  clpob.drive(levels.clpob);
}

}  // namespace afesim
