#pragma once

#include <ctime>

namespace afesim {

/// The processor time that a call takes, which leaves out the turns of other programs.
template <class Run>
double nanoseconds_of(Run run) {
  const std::clock_t start = std::clock();
  run();
  return static_cast<double>(std::clock() - start) * 1e9 / CLOCKS_PER_SEC;
}

}  // namespace afesim
