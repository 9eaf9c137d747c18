#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "afesim/rgb_source.hpp"
#include "afesim/tda8752.hpp"

#include "stimuli/sources/composite_sync.hpp"
#include "testbenches/boards/monitors.hpp"
#include "testbenches/boards/one_shot.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/boards/recording_keys.hpp"
#include "testbenches/boards/tda8752/sampling.hpp"

namespace afesim::tda8752 {

enum class bus { tlm, i2c, three_wire };

/// One video mode of a run, and all that the driver works out for it.
struct stage {
  video_timing played;
  picture codes;  ///< that are played
  std::string picture_description;
  // As the board samples them.
  video_timing timing;
  picture image;
  double level_point = 0.999;  ///< see played_video
  bool runs_free = false;

  sampling geometry;
  settings fields;
  one_shot::setup clamp;
  std::optional<double> hsync_width_s;  ///< to which the board cuts the chip's HSYNC
  stray_lines coast_margins;
  double sync_lag_s = 0;
};

/// Raw writes that go out together.
struct timed_writes {
  double time_s = 0;
  std::array<std::vector<register_write>, 2> writes;  ///< to the master, and to the slave
};

/// A scenario, checked and worked out. It holds nothing of the simulation.
struct plan {
  parameters chip;
  arrangement layout = arrangement::single;
  unsigned address = 0;
  double vref_v = 2.5;
  bool coast = true;

  rgb_source::parameters source;
  recording_choice recorded;
  std::vector<stage> stages;

  bus via = bus::i2c;
  double bus_hz = 0;
  bool i2c_mode_1 = false;
  bool derives_settings = true;
  bool sweeps_phase = false;
  bool overrides_a_setting = false;
  std::vector<timed_writes> raw_writes;

  run_options run;
  double startup_limit_s = 0;

  /// Frames that it takes to sample every pixel.
  unsigned passes() const { return layout == arrangement::odd_even ? 2 : 1; }
  monitor_setup monitoring(const stage& mode, double start_s) const {
    return {start_s,      mode.geometry.stride(), passes(),       source.edge_s,
            source.ypbpr, mode.level_point,       mode.runs_free, recorded.tape};
  }
  bool has_sync_on_video() const { return source.separator || recorded.tape; }
};

plan make_plan(key_table& keys, const common_options& options);
/// Adds what is played, and how far off the corner may put a pixel.
void describe_source(const plan& wanted, outcome& result);
/// The traced signals that move with every pixel.
std::vector<std::string> pixel_rate_signals();

}  // namespace afesim::tda8752
