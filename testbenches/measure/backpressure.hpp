#pragma once

#include <cstdint>

#include "models/core/noise.hpp"

namespace afesim {

/// A stream's receiver that is not ready at a share of the clocks, at random.
class backpressure {
 public:
  backpressure(double share, std::uint64_t seed) : share_(share), random_(seed, 0xa815) {}

  bool is_ready() const { return is_ready_; }

  /// Returns is_ready() for the next clock.
  bool clock() {
    return is_ready_ = static_cast<double>(random_.bits(clocks_++) >> 32) * 0x1p-32 >= share_;
  }

 private:
  double share_;
  noise random_;
  std::uint64_t clocks_ = 0;
  bool is_ready_ = true;
};

}  // namespace afesim
