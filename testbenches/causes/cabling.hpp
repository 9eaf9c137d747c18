#pragma once

// The causes between the source and the pins.

#include "testbenches/causes/video_inputs.hpp"

namespace afesim {

/// Suspects an echo, or an input that is whole pixels late, around these steps. False if neither
/// fits.
bool examine_echo(inquiry& search, const video_inputs& video,
                  const std::vector<video_inputs::edge>& steps, double size_lsb);

void examine_noise(inquiry& search, const video_inputs& video, double lsb_per_v);

}  // namespace afesim
