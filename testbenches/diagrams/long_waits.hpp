#pragma once

#include <vector>

#include "testbenches/diagrams/diagram.hpp"

namespace afesim {

/// The few stretches in which no lane moves for far longer than in any other, less a margin at each
/// end, in order of time.
std::vector<time_range> long_waits(const diagram& content);

}  // namespace afesim
