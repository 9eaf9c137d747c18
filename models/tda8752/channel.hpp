#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "models/blocks/sample_noise.hpp"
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

  channel(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
          checker& checks, std::size_t index)
      : component(name),
        source("input", checks, input_range(index), clamp_tau_s(given.clamp_capacitor_f)),
        amplifier("vga", given, steering, checks, index),
        black_clamp("clamp", given, steering, source, amplifier, index),
        control_(steering),
        noise_lsb_(figure::noise.in(given.corner, given.errors.noise_lsb)),
        jitter_s_(figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s)) {
    if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
  }

  /// The ADC's input now, which goes to the AGC pin before the noise joins it.
  double sample_lsb(double now_s, std::uint64_t sample) {
    if (control_.power() != power_state::on) {
      agc.drive(0);
      return 0;
    }
    if (!random_) return amplified_lsb(now_s, now_s);
    const sample_noise::draw drawn = random_->at(sample);
    return amplified_lsb(now_s, std::max(now_s + jitter_s_ * drawn.time, 0.0)) +
           noise_lsb_ * noise_factor(amplifier.gain_at(now_s)) * drawn.level;
  }

 private:
  double amplified_lsb(double now_s, double aperture_s) {
    const double input_v = source.sample(aperture_s, amplifier_tau_s);
    const double level_lsb = amplifier.is_calibrating() ? amplifier.calibration_lsb(now_s)
                                                        : (input_v - black_clamp.stored_at(now_s)) *
                                                              amplifier.gain_at(now_s) * lsb_per_v;
    // Assumed: 0 V is code 0, and the amplifier clips half a volt outside the ADC's range.
    if (agc.live()) agc.write(std::clamp(level_lsb / lsb_per_v, -0.5, 1.5));
    return level_lsb;
  }

  // Limiting values.
  static limit input_range(std::size_t index) {
    constexpr std::array<std::string_view, 3> pins{"RIN", "GIN", "BIN"};
    return {"input_range", pins.at(index), "V", -0.3, 7};
  }

  const control& control_;
  double noise_lsb_;
  double jitter_s_;
  std::optional<sample_noise> random_;
};

}  // namespace afesim::tda8752
