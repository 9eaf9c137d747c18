#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "afesim/pins.hpp"
#include "afesim/waveform.hpp"

#include "models/core/batch.hpp"
#include "models/core/checker.hpp"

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
  std::vector<level> levels_{{0, 0}};
  mutable std::size_t last_found_ = 0;  // questions mostly come in order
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
  double foresight_s() const { return rests_ ? unlimited : wave_->foresight_s(); }

  /// The pin's voltages behind a pole; always finite numbers. It reports nothing, as the samples
  /// may lie ahead: if has_faults(), call check_sample() for each one that is really taken.
  void sample(const waveform::sampling& request, float* volts);
  bool has_faults() const { return has_faults_; }
  void check_sample(std::size_t index);
  /// For a block that reads wave() itself. An ordinary signal was checked when it changed.
  void check_reading(double volts) {
    if (wave_ != &held_) checks_.check(range_, volts);
  }

  /// Keeps NaN and infinity out of a loop's state.
  static double tamed(double volts) {
    const double number = std::isnan(volts) ? 0 : volts;
    const double above_least = number > -far_beyond_any_rail_v ? number : -far_beyond_any_rail_v;
    return above_least < far_beyond_any_rail_v ? above_least : far_beyond_any_rail_v;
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
  bool rests_ = false;
  bool has_faults_ = false;
  batch<double> faults_v_{};  // 0 where a sample is in range
};

}  // namespace afesim
