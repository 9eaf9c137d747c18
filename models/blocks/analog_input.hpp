#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>

#include "afesim/pins.hpp"
#include "afesim/waveform.hpp"

#include "models/blocks/batch.hpp"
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
  /// Called before a step of an ordinary signal is taken in.
  std::function<void()> before_step;

  /// `slowest_tau_s` is the longest time constant that will follow this pin.
  analog_input(const sc_core::sc_module_name& name, checker& checks, const limit& range,
               double slowest_tau_s);

  const waveform& wave() const { return *wave_; }

  /// The pin's voltages behind a pole; always finite numbers. It reports nothing, as the samples
  /// may lie ahead: if has_faults(), call check_sample() for each one that is really taken.
  void sample(const double* times_s, std::size_t count, double tau_s, double* volts);
  bool has_faults() const { return has_faults_; }
  void check_sample(std::size_t index) {
    if (has_faults_) checks_.check(range_, untamed_v_[index]);
  }

  /// Keeps NaN and infinity out of a loop's state.
  static double tamed(double volts) {
    return std::isnan(volts) ? 0 : std::clamp(volts, -far_beyond_any_rail_v, far_beyond_any_rail_v);
  }

 private:
  static constexpr double far_beyond_any_rail_v = 100;

  void end_of_elaboration() override;
  void record();

  checker& checks_;
  limit range_;
  timebase time_;
  held_waveform held_;
  const waveform* wave_ = &held_;
  bool has_faults_ = false;
  batch<double> untamed_v_{};
};

}  // namespace afesim
