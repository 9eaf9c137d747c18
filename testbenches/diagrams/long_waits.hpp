#pragma once

#include <vector>

#include "testbenches/diagrams/diagram.hpp"

namespace afesim {

/// The long periods in which no lane changes, which are worth cutting from the time axis. They are
/// sorted by time, and shortened by a margin at each end.
std::vector<time_range> long_waits(const diagram& content);

}  // namespace afesim
