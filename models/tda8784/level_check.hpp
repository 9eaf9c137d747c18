#pragma once

#include <optional>

#include "models/core/checker.hpp"
#include "models/tda8784/double_sampler.hpp"

namespace afesim::tda8784 {

/// Holds the sampled pixels against the limits on the sensor's signal.
class level_check {
 public:
  explicit level_check(checker& checks) : checks_(checks) {}

  /// Forgets the dark level, and lets the pixels that a change of polarity spoils go by. Without
  /// CLPOB, dark is the floating level.
  void restart(bool has_clpob);
  void set_optical_black(bool clamped);
  void judge(const double_sampler::pixel& held);

 private:
  checker& checks_;
  unsigned spoiled_pixels_ = 0;
  bool in_optical_black_ = false;
  double black_sum_v_ = 0;
  unsigned black_pixels_ = 0;
  std::optional<double> dark_v_;
};

}  // namespace afesim::tda8784
