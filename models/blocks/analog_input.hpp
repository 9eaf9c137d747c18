#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "afesim/pins.hpp"
#include "afesim/waveform.hpp"

#include "models/core/batch.hpp"
#include "models/core/path_block.hpp"

namespace afesim {

/// Far beyond any supply. A voltage is cut off here, to keep a loop's state finite.
inline constexpr double outermost_rail_v = 100;

/// NaN gives 0 V.
inline double clamped_to_rails(double volts) {
  const double number = std::isnan(volts) ? 0 : volts;
  const double above_least = number > -outermost_rail_v ? number : -outermost_rail_v;
  return above_least < outermost_rail_v ? above_least : outermost_rail_v;
}

/// The steps of an ordinary signal, as a waveform that remembers its recent past.
class held_waveform final : public waveform {
 public:
  explicit held_waveform(double memory_s) : memory_s_(memory_s) {}

  void step(double time_s, double volts);
  piece piece_at(double time_s) const override;
  double behind_pole(double time_s, double tau_s) const override;
  double known_since_s() const { return known_since_s_; }

 private:
  /// Some lines of video, for the search for causes.
  static constexpr std::size_t least_steps = 16384;

  struct level {
    double since_s;
    double volts;
  };

  std::size_t index_at(double time_s) const;

  double memory_s_;
  double known_since_s_ = 0;
  std::vector<level> levels_{{0, 0}};
  mutable std::size_t last_found_ = 0;  // look-ups mostly come in time order
};

/// An analog pin. Whatever is bound to it, the blocks behind see a waveform.
class analog_input : public path_block {
 public:
  input<double> in{"in"};

  /// `slowest_tau_s` is the longest time constant that will follow this pin.
  analog_input(const sc_core::sc_module_name& name, clock_engine& engine, const limit& range,
               double slowest_tau_s);

  const waveform& wave() const { return *wave_; }
  /// Before this time, wave() has forgotten the pin's voltages.
  double known_since_s() const { return held_.known_since_s(); }
  double foresight_s() const {
    if (wave_ != &held_) return wave_->foresight_s();
    return rests_ ? unlimited : 0;
  }

  /// The pin's voltages behind a pole; always finite numbers. It reports nothing, as the samples
  /// may lie ahead: if has_faults(), call check_sample() for each one that is really taken.
  void sample(const waveform::sampling& request, float* volts) {
    if (wave_ != &held_) return sample_and_judge(request, volts);
    // An ordinary signal was checked when it changed.
    for (std::size_t i = 0; i < request.count; ++i) {
      volts[i] =
          static_cast<float>(held_.behind_pole(request.time_s(i), request.tau_s) - request.zero_v);
    }
  }
  bool has_faults() const { return has_faults_; }
  void check_sample(std::size_t index);
  /// For a block that reads wave() itself. An ordinary signal was checked when it changed.
  void check_reading(double volts) {
    if (wave_ != &held_) checks_.check(range_, volts);
  }

 private:
  void end_of_elaboration() override;
  void record();
  void sample_and_judge(const waveform::sampling& request, float* volts);

  limit range_;
  held_waveform held_;
  const waveform* wave_ = &held_;
  pin_reader<double> pin_{in};
  std::optional<std::uint64_t> recorded_bits_;
  bool rests_ = false;
  bool has_faults_ = false;
  batch<double> faults_v_{};  // 0 where a sample is in range
};

}  // namespace afesim
