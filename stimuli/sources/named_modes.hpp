#pragma once

#include <vector>

#include "afesim/video_timing.hpp"

namespace afesim {

/// The modes that mode_named() knows beside VESA's: a PC's text mode, and then TV's.
const std::vector<video_timing>& other_modes();

}  // namespace afesim
