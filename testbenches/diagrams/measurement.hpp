#pragma once

#include <cstddef>
#include <vector>

#include "testbenches/diagrams/diagram.hpp"

namespace afesim {

struct interval_lanes {
  std::size_t from = 0;
  std::size_t to = 0;
  std::size_t clock = 0;
};

/// Finds the interval in a diagram's window, and holds it against the limit that fits. `step_s` is
/// the trace's resolution. Throws input_error if an edge is not there.
diagram::arrow measure(const diagram& content, const interval& wanted, const interval_lanes& where,
                       double step_s, const std::vector<timing_limit>& limits);

}  // namespace afesim
