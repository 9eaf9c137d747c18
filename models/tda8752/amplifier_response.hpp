#pragma once

#include <cmath>
#include <complex>

#include "models/core/bisect.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

/// One pole at the data sheet's bandwidth settles sooner than its t_set. So we assume a slow tail:
/// a share of the signal takes a slower pole, and the rest a quicker one that keeps the bandwidth.
struct amplifier_response {
  static constexpr double tail_share = 0.25;

  /// A time that one pole would not beat gives that pole alone.
  explicit amplifier_response(double settling_s) {
    constexpr double test_edge_adds_s = 0.18e-9;  // the 0.5 ns edge that t_set is measured with
    const double slow_s = (settling_s - test_edge_adds_s) / std::log(tail_share / 0.01);
    if (slow_s <= amplifier_tau_s) return;
    tail_tau_s = slow_s;
    const auto keeps_bandwidth = [&](double quick_s) {
      const std::complex<double> s(0, 1.02 / amplifier_tau_s);  // just above the least
      return std::norm((1 - tail_share) / (1.0 + s * quick_s) + tail_share / (1.0 + s * slow_s)) >
             0.5;
    };
    tau_s = bisect(keeps_bandwidth, 0, amplifier_tau_s, 24).first;
  }

  bool has_tail() const { return tail_tau_s != 0; }

  /// The share of a step that the tail still lacks, this long after a ramp of `edge_s` has ended.
  double tail_after(double time_s, double edge_s) const {
    if (!has_tail()) return 0;
    const double ramp = edge_s > 0 ? -std::expm1(-edge_s / tail_tau_s) * tail_tau_s / edge_s : 1;
    return tail_share * ramp * std::exp(-time_s / tail_tau_s);
  }

  double tau_s = amplifier_tau_s;
  double tail_tau_s = 0;
};

}  // namespace afesim::tda8752
