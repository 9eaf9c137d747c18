#pragma once

#include <ctime>

namespace afesim {

/// The CPU time of a call, which other programs on the machine do not add to.
template <class Run>
double cpu_time_ns(Run run) {
  const std::clock_t start = std::clock();
  run();
  return static_cast<double>(std::clock() - start) * 1e9 / CLOCKS_PER_SEC;
}

}  // namespace afesim
