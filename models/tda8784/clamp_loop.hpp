#pragma once

#include <cmath>
#include <utility>

#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

/// A transconductance that charges a capacitor towards a target while its pulse lasts.
class clamp_loop {
 public:
  struct circuit {
    double siemens;
    double capacitor_f;
    double leakage_a;
    double min_v, max_v;
  };

  explicit clamp_loop(const circuit& parts)
      : parts_(parts), droop_v_per_s_(parts.leakage_a / parts.capacitor_f) {}

  double volts_at(double time_s) const {
    const double span_s = time_s - time_s_;
    const double volts = closed_ ? charged_v(span_s) : volts_ + droop_v_per_s_ * span_s;
    return limited(volts, parts_.min_v, parts_.max_v);
  }

  void set_target(double time_s, bool closed, double target_v) {
    charge_to(time_s, volts_at(time_s));
    if (closed && !closed_) jumps_ = std::exchange(next_pulse_jumps_, false);
    closed_ = closed;
    target_v_ = target_v;
  }

  void charge_to(double time_s, double volts) {
    time_s_ = time_s;
    volts_ = volts;
  }

  /// Makes the loop infinitely fast for one pulse.
  void settle_in_next_pulse() { next_pulse_jumps_ = true; }

 private:
  [[gnu::noinline, gnu::cold]] double charged_v(double span_s) const {
    if (jumps_) return target_v_;
    // It is often asked again as its target is set.
    const double left = span_s == 0 ? 1 : std::exp(-parts_.siemens * (span_s / parts_.capacitor_f));
    return target_v_ + (volts_ - target_v_) * left;
  }

  circuit parts_;
  double droop_v_per_s_;
  double time_s_ = 0;
  double volts_ = 0;
  double target_v_ = 0;
  bool closed_ = false;
  bool jumps_ = false;
  bool next_pulse_jumps_ = false;
};

}  // namespace afesim::tda8784
