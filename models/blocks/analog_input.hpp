#pragma once

#include <deque>

#include "afesim/pins.hpp"
#include "afesim/waveform.hpp"

#include "models/blocks/checker.hpp"

namespace afesim {

/// The steps of an ordinary signal, as a waveform that remembers its recent past.
class held_waveform : public waveform {
 public:
  explicit held_waveform(double memory_s) : memory_s_(memory_s) {}

  void step(double time_s, double volts);
  piece piece_at(double time_s) const override;

 private:
  struct level {
    double since_s;
    double volts;
  };

  double memory_s_;
  std::deque<level> levels_{{0, 0}};
};

/// An analog pin. Whatever is bound to it, the blocks behind see a waveform.
class analog_input : public component {
 public:
  input<double> in{"in"};

  /// `slowest_tau_s` is the longest time constant that will follow this pin.
  analog_input(const sc_core::sc_module_name& name, checker& checks, const limit& range,
               double slowest_tau_s);

  const waveform& wave() const { return *wave_; }

  /// The pin's voltage behind a pole; always a finite number.
  double sample(double time_s, double tau_s) {
    const double volts = wave_->behind_pole(time_s, tau_s);
    // An ordinary signal was checked when it changed.
    return wave_ == &held_ || checks_.check(range_, volts) ? volts : tamed(volts);
  }

  /// Keeps NaN and infinity out of a loop's state.
  static double tamed(double volts);

 private:
  void end_of_elaboration() override;
  void record();

  checker& checks_;
  limit range_;
  timebase time_;
  held_waveform held_;
  const waveform* wave_ = &held_;
};

}  // namespace afesim
