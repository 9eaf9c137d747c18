#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"

#include "models/tlc5733a/datasheet.hpp"
#include "testbenches/boards/monitors.hpp"
#include "testbenches/boards/one_shot.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/boards/recording_keys.hpp"
#include "testbenches/boards/tlc5733a/free_clock.hpp"

namespace afesim::tlc5733a {

/// The rows of Table 2.
enum class clamping { internal, external, off };

/// A scenario, checked and worked out. It holds nothing of the simulation.
struct plan {
  parameters chip;
  tv_source::parameters source;
  recording_choice recorded;
  video_timing timing;
  picture image;
  std::string picture_description;

  double clock_hz = 0;
  double rt_v = 2.5;
  double rb_v = 0.5;
  clamping clamp = clamping::internal;
  one_shot::setup external_pulse{true, 0.5e-6, 3.5e-6};
  format layout = format::yuv444;
  std::uint8_t straps = 0;
  bool via_tlm = false;

  run_options run;
  double startup_limit_s = 0.1;

  /// The capture logic must then follow each line sync.
  bool has_uneven_lines() const {
    return recorded.tape || source.jitter_s != 0 || source.head_switch_s != 0;
  }
  bool runs_free() const {
    return has_uneven_lines() || std::abs(clock_hz / timing.pixel_hz - 1) > locked_tolerance;
  }
  monitor_setup monitoring() const {
    return {source.rgb, clamp != clamping::off && chip.start == start_mode::cold};
  }
};

plan make_plan(key_table& keys, const common_options& options);
/// Adds what is played, and how far off the corner may put a pixel.
void describe_source(const plan& wanted, outcome& result);
/// The traced signals that move with every pixel.
std::vector<std::string> pixel_rate_signals();

}  // namespace afesim::tlc5733a
