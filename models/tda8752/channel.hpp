#pragma once

#include <cstdint>
#include <optional>

#include "models/blocks/sample_noise.hpp"
#include "models/core/batch.hpp"
#include "models/tda8752/clamp.hpp"
#include "models/tda8752/vga.hpp"

namespace afesim::tda8752 {

/// One colour's analog path, from its input pin to the ADC's input.
class channel : public component {
 public:
  analog_input source;
  vga amplifier;
  clamp black_clamp;
  output<double> agc{"agc"};

  channel(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
          checker& checks, std::size_t index);

  /// Gives the ADC's input for a batch of samples, which are numbered from `first`.
  void sample(const double* times_s, std::uint64_t first, std::size_t count, float* levels_lsb);

  /// Puts one of the latest batch on the AGC pin, which is before the noise joins it.
  void show(std::size_t index);

 private:
  void amplify(const double* times_s, const float* shifts_s, std::size_t count);

  double noise_lsb_;
  float jitter_s_;
  std::optional<sample_noise> random_;
  batch<float> amplifier_input_{};  // of the latest batch, in volts; in LSB while it calibrates
  float lsb_per_input_ = 0;
};

}  // namespace afesim::tda8752
