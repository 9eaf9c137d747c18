#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "afesim/ccd.hpp"
#include "afesim/error.hpp"

#include "models/blocks/timebase.hpp"
#include "stimuli/src/ccd_readout.hpp"
#include "tlm/src/process.hpp"

namespace afesim {

namespace {

using window = ccd_timing_generator::window;

constexpr double rg_width = 0.125;
constexpr double h_width = 0.5;
// In pixels of the blanking. SG waits until the last line's pixels have been sampled.
constexpr window sg_window{3, 2};
constexpr window v_window{5, 2};
constexpr unsigned least_blank_pixels = 8;

bool covers(const window& span, unsigned pixel) {
  return pixel >= span.start && pixel - span.start < span.width;
}

void require_fit(const ccd_layout& layout, const ccd_timing_generator::parameters& given) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) throw input_error(fmt::format("a CCD's timing needs {}", rule));
  };
  const auto is_phase = [](double phase) { return phase >= 0 && phase < 1; };
  require(given.pixel_hz >= 1 && given.pixel_hz <= 1e9, "a pixel rate of 1 Hz to 1 GHz");
  require(layout.width > 0 && layout.height > 0, "a picture of at least one pixel");
  require(given.blank_pixels >= least_blank_pixels, "at least 8 blank pixels");
  require(is_phase(given.sampling_edge), "a sampling edge from 0 to below 1");
  for (const auto& each : {given.shp, given.shd}) {
    require(is_phase(each.start) && is_phase(each.width) && each.width > 0,
            "SHP and SHD to start within a pixel, and to be shorter than one");
  }
  const std::uint64_t pixels = layout.dummy_pixels + layout.black_pixels + layout.width;
  for (const auto& each : {given.clpdm, given.clpob}) {
    require(!each || std::uint64_t{each->start} + each->width <= pixels,
            "CLPDM and CLPOB to end within the line");
  }
}

}  // namespace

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
  unsigned line_pixels() const {
    return given.blank_pixels + layout.dummy_pixels + layout.black_pixels + layout.width;
  }
  ticks next_due() const {
    return time.nearest((static_cast<double>(pixels) + edges[next_edge].phase) / given.pixel_hz);
  }

  ccd_layout layout;
  parameters given;
  timebase time;
  std::vector<edge> edges;  // of one pixel, in order
  std::size_t next_edge = 0;
  std::uint64_t pixels = 0;
  unsigned column = 0;  // of the next pixel, from the start of the blanking
  unsigned line = 0;
  bool restarts = true;
};

ccd_timing_generator::ccd_timing_generator(const sc_core::sc_module_name& name,
                                           const ccd_layout& layout, const parameters& given)
    : component(name), state_(std::make_unique<state>()) {
  require_fit(layout, given);
  state& plan = *state_;
  plan.layout = layout;
  plan.given = given;
  plan.given.clpdm = given.clpdm.value_or(inner_window(0, layout.dummy_pixels));
  plan.given.clpob = given.clpob.value_or(inner_window(layout.dummy_pixels, layout.black_pixels));
  clpdm.initialize(!given.clamps_high);
  clpob.initialize(!given.clamps_high);

  plan.at(0, [this] { open_pixel(); });
  plan.at(h_width, [this] { h.drive(false); });
  plan.add(rg, {0, rg_width}, true);
  plan.add(shp, given.shp, given.tracks_high);
  plan.add(shd, given.shd, given.tracks_high);
  plan.add(clk, {given.sampling_edge, 0.5}, given.samples_on_rise);

  // A sampling edge takes the pixel of the last SHD to start before it. The flag is set half a
  // pixel ahead of that edge, which may be in the pixel before.
  const double flag_phase = given.sampling_edge + 0.5;
  const unsigned back = (given.sampling_edge <= given.shd.start ? 1 : 0) + (flag_phase < 1 ? 0 : 1);
  plan.at(flag_phase, [this, &plan, back] {
    const unsigned sampled = (plan.column + plan.line_pixels() - back) % plan.line_pixels();
    active.drive(plan.pixels + 1 >= back && sampled >= plan.line_pixels() - plan.layout.width);
  });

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
  }
  if (due != never) next_trigger(sc_core::sc_time::from_value(due - now));
}

void ccd_timing_generator::open_pixel() {
  state& plan = *state_;
  const parameters& given = plan.given;
  const unsigned column = plan.column;
  plan.column = (column + 1) % plan.line_pixels();
  if (column == 0) {
    plan.line = std::exchange(plan.restarts, false) ? 0 : (plan.line + 1) % plan.layout.height;
  }
  const bool reads = column >= given.blank_pixels;
  const auto clamp_level = [&](const window& span) {
    return (reads && covers(span, column - given.blank_pixels)) == given.clamps_high;
  };
  sg.drive(plan.line == 0 && covers(sg_window, column));
  v.drive(covers(v_window, column));
  h.drive(reads);
  clpdm.drive(clamp_level(*given.clpdm));
  clpob.drive(clamp_level(*given.clpob));
}

}  // namespace afesim
