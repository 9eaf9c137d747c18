#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "models/blocks/sample_noise.hpp"
#include "models/core/batch.hpp"
#include "models/tda8752/amplifier_response.hpp"
#include "models/tda8752/clamp.hpp"
#include "models/tda8752/corner.hpp"
#include "models/tda8752/vga.hpp"

namespace afesim::tda8752 {

/// One colour's analog path, from its input pin to the ADC's input.
class channel : public component {
 public:
  analog_input source;
  vga amplifier;
  clamp black_clamp;
  output<double> agc{"agc"};

  channel(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
          const register_file& registers, std::size_t index)
      : component(name),
        source("input", engine, input_range(index),
               std::max(clamp_tau_s(given.clamp_capacitor_f), figure::settling.max)),
        amplifier("vga", engine, given, registers, index),
        black_clamp("clamp", engine, given, registers, source, amplifier, index),
        response_(figure::settling.in(given.corner, given.errors.settling_s)),
        noise_lsb_(figure::noise.in(given.corner, given.errors.noise_lsb)),
        jitter_s_(static_cast<float>(
            figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s))) {
    if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
  }

  /// Gives the ADC's input for a batch of samples, which are numbered from `first`.
  void sample(const double* times_s, std::uint64_t first, std::size_t count, float* levels_lsb) {
    const float* const input = amplifier_input_.data();
    if (!random_) {
      amplify(times_s, nullptr, count);
      return for_each_sample(
          count, [=, scale = lsb_per_input_](std::size_t i) { levels_lsb[i] = input[i] * scale; });
    }
    const auto noise_lsb =
        static_cast<float>(noise_lsb_ * noise_factor(amplifier.loop().held_gain()));
    const sample_noise::draws drawn(*random_, first, count, noise_lsb, jitter_s_);
    amplify(times_s, jitter_s_ != 0 ? drawn.times() : nullptr, count);
    for_each_sample(count, [=, scale = lsb_per_input_, noise = drawn.levels()](std::size_t i) {
      levels_lsb[i] = input[i] * scale + noise[i];
    });
  }

  /// Puts one of the latest batch on the AGC pin, which is before the noise joins it.
  void show(std::size_t index) {
    // Assumed: 0 V is code 0, and the amplifier clips half a volt outside the ADC's range.
    agc.drive(std::clamp(amplifier_input_[index] * lsb_per_input_ / lsb_per_v, -0.5, 1.5));
  }

  const amplifier_response& response() const { return response_; }

 private:
  static limit input_range(std::size_t index) {
    constexpr std::array<std::string_view, 3> pins{"RIN", "GIN", "BIN"};
    return b_sheet.row("input_range").allowed().named(pins.at(index));
  }

  void amplify(const double* times_s, const float* shifts_s, std::size_t count) {
    float* const input = amplifier_input_.data();
    clamp_loop& clamping = black_clamp.loop();
    batch<float> tail_v;  // NOLINT(*-member-init)
    if (response_.has_tail())
      source.sample({count, times_s, shifts_s, response_.tail_tau_s, clamping.held_v()},
                    tail_v.data());
    source.sample({count, times_s, shifts_s, response_.tau_s, clamping.held_v()}, input);
    if (response_.has_tail()) {
      for_each_sample(count, [=, tail = tail_v.data()](std::size_t i) {
        input[i] += static_cast<float>(amplifier_response::tail_share) * (tail[i] - input[i]);
      });
    }
    clamping.subtract_drift(source.wave(), times_s, count, input);
    lsb_per_input_ = static_cast<float>(amplifier.loop().held_gain() * lsb_per_v);
    if (!amplifier.loop().is_closed()) return;
    amplifier.calibration_lsb(times_s, count, input);
    lsb_per_input_ = 1;
  }

  amplifier_response response_;
  double noise_lsb_;
  float jitter_s_;
  std::optional<sample_noise> random_;
  batch<float> amplifier_input_{};  // of the latest batch, in volts; in LSB while it calibrates
  float lsb_per_input_ = 0;
};

}  // namespace afesim::tda8752
