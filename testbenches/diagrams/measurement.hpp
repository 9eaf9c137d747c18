#pragma once

#include <cstddef>
#include <vector>

#include "testbenches/diagrams/diagram.hpp"

namespace afesim {

/// The indexes of the lanes that carry an interval's signals.
struct interval_lanes {
  std::size_t from = 0;
  std::size_t to = 0;
  std::size_t clock = 0;
};

/// Finds the interval in a diagram's window, and compares it with the limit that applies. `step_s`
/// is the trace's resolution. Throws input_error if an edge is not there.
diagram::arrow measure(const diagram& content, const interval& wanted, const interval_lanes& where,
                       double step_s, const std::vector<timing_limit>& limits,
                       double sample_interval_s = 0);

}  // namespace afesim
