#pragma once

// The chain's poles, in closed form. Each takes what is left of a step after the span in question.

#include "models/tda8784/decay_cache.hpp"

namespace afesim::tda8784 {

/// A straight line over a span of time.
struct ramp {
  double from_v, to_v;

  /// How far the output of a pole lags once it has settled.
  double lag_v(double span_s, double tau_s) const {
    return to_v == from_v ? 0 : (to_v - from_v) / span_s * tau_s;
  }
};

/// A hold capacitor behind its closed switch.
struct hold_capacitor {
  double volts = 0;

  void follow(double in_v, const decay_cache::decays& left) {
    volts = in_v + (volts - in_v) * left.track;
  }
  void follow(const ramp& in, const decay_cache::decays& left, double tau_s) {
    const double lag_v = in.lag_v(left.span_s, tau_s);
    volts = in.to_v - lag_v + (volts - (in.from_v - lag_v)) * left.track;
  }
};

/// The CDS's programmable pole, and the AGC's behind it.
class pole_pair {
 public:
  explicit pole_pair(const decay_cache::time_constants& tau) { tune(tau); }

  /// The two time constants must differ, as they do at every pair of cut-offs.
  void tune(const decay_cache::time_constants& tau) {
    passed_ = tau.cds_s / (tau.cds_s - tau.agc_s);
  }

  void follow(double in_v, const decay_cache::decays& left) {
    settle({in_v, in_v}, {in_v, in_v}, left);
  }
  void follow(const ramp& in, const decay_cache::decays& left,
              const decay_cache::time_constants& tau) {
    const double first_v = in.lag_v(left.span_s, tau.cds_s);
    const double both_v = first_v + in.lag_v(left.span_s, tau.agc_s);
    settle({in.from_v - first_v, in.to_v - first_v}, {in.from_v - both_v, in.to_v - both_v}, left);
  }

  double cds_v() const { return cds_v_; }
  double agc_v() const { return agc_v_; }

 private:
  /// Towards the lines that the two outputs would follow if they had settled.
  void settle(const ramp& cds, const ramp& agc, const decay_cache::decays& left) {
    const double unsettled_v = cds_v_ - cds.from_v;
    const double passed_v = unsettled_v * passed_;
    cds_v_ = cds.to_v + unsettled_v * left.cds;
    agc_v_ = agc.to_v + passed_v * left.cds + (agc_v_ - (agc.from_v + passed_v)) * left.agc;
  }

  double passed_ = 0;  // the second pole's gain for what the first has left to settle
  double cds_v_ = 0, agc_v_ = 0;
};

}  // namespace afesim::tda8784
