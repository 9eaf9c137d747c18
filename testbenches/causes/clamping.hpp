#pragma once

#include <array>
#include <functional>
#include <string>

#include "testbenches/causes/video_inputs.hpp"

namespace afesim {

/// The line clamps of a video converter.
struct clamp_case {
  const pulse_train& pulses;
  std::string name, sync_name;  ///< of the pulse, and of what it is timed from
  std::array<double, video_inputs::count> lsb_per_v;
  /// How far a loop moves in some time, if its level is this far from the input.
  std::function<double(double gap_v, double time_s)> move_v;
  double least_width_s = 0;
  double leak_v_per_s = 0;
  bool has_strays = false;  ///< that follow from a known fault of the sync
  std::string advice = {};  ///< for a pulse that the board cannot move
};

/// Suspects a pulse that is not over black. True if it would be named.
bool examine_clamp_position(inquiry& search, const video_inputs& video, const clamp_case& clamps);
void examine_droop(inquiry& search, const clamp_case& clamps);

/// Where a pulse would fit, as a sentence. Both times count from the end of the sync pulse.
std::string clamp_window(const video_inputs& video, const clamp_case& clamps, double porch_s,
                         double tip_s = 0);
plot clamp_plot(const video_inputs& video, const clamp_case& clamps, std::size_t input,
                time_span sync, time_span pulse);

}  // namespace afesim
