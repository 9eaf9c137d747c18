#pragma once

#include <functional>
#include <optional>

namespace afesim::cli {

enum class run_end { finished, time_limit, interrupted };

/// How much of a run is done, from 0 to 1, if that is known.
using progress_gauge = std::function<std::optional<double>()>;

/// As sc_start(), but shows its progress, and stops at the limit of simulated time or at Ctrl-C.
run_end run_kernel(double limit_s, const progress_gauge& gauge = {});

}  // namespace afesim::cli
