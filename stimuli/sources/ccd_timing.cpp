#include "stimuli/sources/ccd_timing.hpp"

#include <tuple>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/sources/ccd_readout.hpp"

namespace afesim {

namespace {

using window = ccd_timing_generator::window;

// In pixels of the blanking. SG waits until the last line's pixels have been sampled.
constexpr window sg_window{3, 2};
constexpr window v_window{5, 2};
constexpr unsigned min_blank_pixels = 8;

bool covers(const window& span, unsigned pixel) {
  return pixel >= span.start && pixel - span.start < span.width;
}

void validate(const ccd_layout& layout, const ccd_timing_generator::parameters& given) {
  const auto require = [](bool holds, const char* rule) {
    if (!holds) throw input_error(fmt::format("a CCD's timing needs {}", rule));
  };
  const auto is_phase = [](double phase) { return phase >= 0 && phase < 1; };
  require(given.pixel_hz >= 1 && given.pixel_hz <= 1e9, "a pixel rate of 1 Hz to 1 GHz");
  require(layout.width > 0 && layout.height > 0, "a picture of at least one pixel");
  require(given.blank_pixels >= min_blank_pixels, "at least 8 blank pixels");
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

ccd_timing::ccd_timing(const ccd_layout& layout, const ccd_timing_generator::parameters& given)
    : parameters_(given),
      width_(layout.width),
      line_pixels_(given.blank_pixels + layout.dummy_pixels + layout.black_pixels + layout.width) {
  validate(layout, given);
  parameters_.clpdm = given.clpdm.value_or(inner_window(0, layout.dummy_pixels));
  parameters_.clpob = given.clpob.value_or(inner_window(layout.dummy_pixels, layout.black_pixels));

  // Line 0 has every pulse. At the start of time, `active` is low for a pixel more.
  const auto pattern_at = [this](unsigned column) {
    const levels pins = levels_at(0, column);
    return std::tuple(pins.sg, pins.v, pins.h, pins.clpdm, pins.clpob,
                      is_active(line_pixels_, column));
  };
  for (unsigned column = 0; column < line_pixels_; ++column) {
    if (column < 2 || pattern_at(column) != pattern_at(column - 1)) changes_.push_back(column);
  }
  changes_.push_back(line_pixels_);
}

ccd_timing::levels ccd_timing::levels_at(unsigned line, unsigned column) const {
  const bool is_readout = column >= parameters_.blank_pixels;
  const auto clamp_level = [&](const window& span) {
    return (is_readout && covers(span, column - parameters_.blank_pixels)) ==
           parameters_.clamps_high;
  };
  return {line == 0 && covers(sg_window, column), covers(v_window, column), is_readout,
          clamp_level(*parameters_.clpdm), clamp_level(*parameters_.clpob)};
}

double ccd_timing::active_phase() const {
  const double phase = parameters_.sampling_edge + 0.5;
  return phase < 1 ? phase : phase - 1;
}

// A sampling edge takes the pixel of the last SHD to start before it.
bool ccd_timing::is_active(std::uint64_t pixel, unsigned column) const {
  const unsigned latency = (parameters_.sampling_edge <= parameters_.shd.start ? 1 : 0) +
                           (parameters_.sampling_edge + 0.5 < 1 ? 0 : 1);
  unsigned sampled = column + 1 + line_pixels_ - latency;
  while (sampled >= line_pixels_) sampled -= line_pixels_;
  return pixel + 1 >= latency && sampled >= line_pixels_ - width_;
}

}  // namespace afesim
