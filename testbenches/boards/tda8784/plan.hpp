#pragma once

#include <string>
#include <vector>

#include "afesim/ccd.hpp"
#include "afesim/tda8784.hpp"

#include "testbenches/boards/monitors.hpp"
#include "testbenches/boards/parts.hpp"

namespace afesim::tda8784 {

enum class bus { tlm, three_wire };

struct timed_write {
  double time_s = 0;
  unsigned address = 0;
  unsigned value = 0;
};

/// A scenario, checked and worked out. It holds nothing of the simulation.
struct plan {
  parameters chip;
  ccd_layout layout;
  ccd_sensor::parameters sensor;
  ccd_timing_generator::parameters timing;
  picture scene;
  std::string picture_description;
  picture expected;           ///< the codes that a perfect chain would give with these settings
  double shot_noise_lsb = 0;  ///< at its largest

  bus via = bus::three_wire;
  double bus_hz = 1e6;
  settings fields;
  bool derives_settings = true;
  std::vector<timed_write> raw_writes;  ///< in order of time

  run_options run;
  double settling_s = 0;  ///< that the clamps need after programming
  double startup_limit_s = 0;

  double white_v() const { return sensor.amplitude_v * sensor.binning; }
  unsigned read_pixels() const { return layout.dummy_pixels + layout.black_pixels + layout.width; }
  double line_s() const { return (timing.blank_pixels + read_pixels()) / timing.pixel_hz; }
};

plan make_plan(key_table& keys, const common_options& options);
/// Adds what is played, and how far off the corner may put a pixel.
void describe_source(const plan& wanted, outcome& result);
/// The traced signals that move with every pixel.
std::vector<std::string> pixel_rate_signals();

}  // namespace afesim::tda8784
