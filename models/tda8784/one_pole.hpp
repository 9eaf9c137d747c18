#pragma once

#include <cmath>

namespace afesim::tda8784 {

/// A voltage over a span of time: a ramp, plus what a pole has left to settle.
struct segment {
  double span_s = 0;
  double from_v = 0, to_v = 0;
  double unsettled_v = 0;  ///< at the start
  double tau_s = 0;
  double decay = 0;  ///< of `unsettled_v`, over the span
};

/// One pole, in closed form.
struct one_pole {
  double tau_s = 0;
  double volts = 0;

  /// The input's time constant must differ from this one, as it does at every pair of cut-offs.
  /// The result can feed another pole if the input was a plain ramp.
  segment follow(const segment& in) {
    constexpr double below_rounding = 40;
    const double decay = in.span_s > below_rounding * tau_s ? 0 : std::exp(-in.span_s / tau_s);
    const double behind_v = in.to_v == in.from_v ? 0 : (in.to_v - in.from_v) / in.span_s * tau_s;
    const double passed_v =
        in.unsettled_v == 0 ? 0 : in.unsettled_v * in.tau_s / (in.tau_s - tau_s);
    const double own_v = volts - (in.from_v - behind_v) - passed_v;
    volts = in.to_v - behind_v + passed_v * in.decay + own_v * decay;
    return {in.span_s, in.from_v - behind_v, in.to_v - behind_v, own_v, tau_s, decay};
  }
};

}  // namespace afesim::tda8784
