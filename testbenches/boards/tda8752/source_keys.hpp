#pragma once

#include <string>
#include <vector>

#include "testbenches/boards/tda8752/plan.hpp"

namespace afesim::tda8752 {

struct mode_choice {
  std::string key;
  video_timing timing;
};

/// Sets the plan's source or its recording, and returns the modes to be played.
std::vector<mode_choice> read_source(key_table& keys, plan& result);

}  // namespace afesim::tda8752
