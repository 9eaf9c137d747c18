#pragma once

#include <vector>

#include "testbenches/boards/replay_board.hpp"
#include "testbenches/cli/kernel_loop.hpp"

namespace afesim::cli {

/// Estimates a replay's progress from how much of each file is read. The readers must outlive it.
progress_gauge replay_gauge(const std::vector<dump_file>& files);

}  // namespace afesim::cli
