#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "models/core/checker.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/double_sampler.hpp"

namespace afesim::tda8784 {

/// Holds the sampled pixels against the limits on the sensor's signal.
class level_check {
 public:
  explicit level_check(checker& checks) : checks_(checks) {}

  /// Forgets the dark level, and lets the pixels that a change of polarity spoils go by. Without
  /// CLPOB, dark is the floating level.
  void restart(bool has_clpob) {
    spoiled_pixels_ = 2;
    black_sum_v_ = 0;
    black_pixels_ = 0;
    dark_v_ = has_clpob ? std::nullopt : std::optional(0.0);
  }

  void set_optical_black(bool clamped) {
    in_optical_black_ = clamped;
    if (clamped || black_pixels_ == 0) return;
    const double mean_v = black_sum_v_ / black_pixels_;
    black_sum_v_ = 0;
    black_pixels_ = 0;
    dark_v_ = std::clamp(mean_v, -max_dark_offset_v, max_dark_offset_v);
    if (std::abs(to_the_millivolt(mean_v)) <= max_dark_offset_v) return;
    checks_.report("dark_offset", [&] {
      return "the pixels under CLPOB are " + quantity_text(mean_v, "V", 4) +
             " from the floating level, but the clamp takes out at most " +
             quantity_text(max_dark_offset_v, "V") + "; is CLPOB over the optical black?";
    });
  }

  /// Signals that need not be given to judge(), unless they clip. It is empty if all are needed.
  struct range {
    double least_v = unlimited, most_v = -unlimited;
  };
  range harmless() const {
    if (spoiled_pixels_ != 0 || in_optical_black_ || !dark_v_) return {};
    return {*dark_v_ - amplitude.max, *dark_v_ + amplitude.max};
  }

  void judge(const double_sampler::pixel& held) {
    if (spoiled_pixels_ > 0) {
      --spoiled_pixels_;
      return;
    }
    if (held.clipped) {
      checks_.report("input_range", [] {
        return "behind the coupling capacitor, INP or IND is outside 0 to " +
               quantity_text(supply_v, "V") +
               " and clips; CLPDM must come often and long enough to hold the floating level";
      });
    }
    if (in_optical_black_) {
      black_sum_v_ += held.signal_v;
      ++black_pixels_;
    }
    // Until CLPOB has shown it, dark may be anywhere in its range.
    const double dark_v =
        dark_v_.value_or(std::clamp(held.signal_v, -max_dark_offset_v, max_dark_offset_v));
    const double swing_v = std::abs(held.signal_v - dark_v);
    if (swing_v > amplitude.max) checks_.check(amplitude, to_the_millivolt(swing_v));
  }

 private:
  static constexpr limit amplitude = sheet.row("input_amplitude").allowed();
  static_assert(amplitude.min <= 0);

  /// The limits are given in whole millivolts, and a level that sits on one must not flicker.
  static double to_the_millivolt(double volts) { return std::round(volts * 1000) / 1000; }

  checker& checks_;
  unsigned spoiled_pixels_ = 0;
  bool in_optical_black_ = false;
  double black_sum_v_ = 0;
  unsigned black_pixels_ = 0;
  std::optional<double> dark_v_;
};

}  // namespace afesim::tda8784
