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
    std::function<void()> act;
  };

  void at(double phase, std::function<void()> act) {
    edges.push_back({std::fmod(phase, 1), std::move(act)});
  }
  void add(output<bool>& pin, const pulse& shape, bool level) {
    pin.initialize(!level);
    at(shape.start, [&pin, level] { pin.drive(level); });
    at(shape.start + shape.width, [&pin, level] { pin.drive(!level); });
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
  bool restarts = true;
};

ccd_timing_generator::ccd_timing_generator(const sc_core::sc_module_name& name,
                                           const ccd_layout& layout, const parameters& given)
    : component(name),
      state_(std::make_unique<state>(state{{layout, given}, given.pixel_hz, layout.height})) {
  state& plan = *state_;
  clpdm.initialize(!given.clamps_high);
  clpob.initialize(!given.clamps_high);

  plan.at(0, [this] { open_pixel(); });
  plan.at(ccd_timing::h_width, [this] { h.drive(false); });
  plan.add(rg, {0, ccd_timing::rg_width}, true);
  plan.add(shp, given.shp, given.tracks_high);
  plan.add(shd, given.shd, given.tracks_high);
  plan.add(clk, {given.sampling_edge, 0.5}, given.samples_on_rise);

  plan.at(plan.timing.flag_phase(),
          [this, &plan] { active.drive(plan.timing.flag_at(plan.pixels, plan.column)); });

  std::stable_sort(plan.edges.begin(), plan.edges.end(),
                   [](const auto& a, const auto& b) { return a.phase < b.phase; });
  method(
      "step", {}, [this] { step(); }, first_run::at_start);
  method("note_restart", {restart.pos()}, [&plan] { plan.restarts = true; });
}

ccd_timing_generator::~ccd_timing_generator() = default;

// Each edge's time comes from the pixel count, so that rounding does not add up.
void ccd_timing_generator::step() {
  state& plan = *state_;
  const ticks now = timebase::now();
  ticks due = now;
  for (; due <= now; due = plan.next_due()) {
    plan.edges[plan.next_edge].act();
    if (++plan.next_edge < plan.edges.size()) continue;
    plan.next_edge = 0;
    ++plan.pixels;
    if (++plan.column == plan.timing.line_pixels()) plan.column = 0;
  }
  if (due != never) next_trigger(sc_core::sc_time::from_value(due - now));
}

void ccd_timing_generator::open_pixel() {
  state& plan = *state_;
  if (plan.column == 0)
    plan.line = std::exchange(plan.restarts, false) ? 0 : (plan.line + 1) % plan.lines;
  const ccd_timing::levels levels = plan.timing.levels_at(plan.line, plan.column);
  sg.drive(levels.sg);
  v.drive(levels.v);
  h.drive(levels.h);
  clpdm.drive(levels.clpdm);
  clpob.drive(levels.clpob);
}

}  // namespace afesim
