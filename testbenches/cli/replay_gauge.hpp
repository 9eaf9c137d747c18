#pragma once

#include <vector>

#include "testbenches/boards/replay_board.hpp"
#include "testbenches/cli/kernel_loop.hpp"

namespace afesim::cli {

/// How far the replay of these files has come. Their readers must outlive its use.
progress_gauge replay_gauge(const std::vector<dump_file>& files);

}  // namespace afesim::cli
