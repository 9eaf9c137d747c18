#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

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

  explicit clamp_loop(const circuit& parts) : parts_(parts) {}

  double volts_at(double time_s) const {
    const double per_farad_s = (time_s - time_s_) / parts_.capacitor_f;
    double volts = volts_ + parts_.leakage_a * per_farad_s;
    if (closed_) {
      const double left = jumps_ ? 0 : std::exp(-parts_.siemens * per_farad_s);
      volts = target_v_ + (volts_ - target_v_) * left;
    }
    return std::clamp(volts, parts_.min_v, parts_.max_v);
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
  circuit parts_;
  double time_s_ = 0;
  double volts_ = 0;
  double target_v_ = 0;
  bool closed_ = false;
  bool jumps_ = false;
  bool next_pulse_jumps_ = false;
};

}  // namespace afesim::tda8784
