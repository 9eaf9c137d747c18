#pragma once

#include <algorithm>
#include <array>

#include "models/tda8752/clamp.hpp"
#include "models/tda8752/datasheet.hpp"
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
        control_(steering) {}

  /// The ADC's input now, which also goes to the AGC pin.
  double sample_lsb(double now_s) {
    if (control_.power() != power_state::on) {
      agc.drive(0);
      return 0;
    }
    const double input_v = source.sample(now_s, amplifier_tau_s);
    const double level_lsb = amplifier.is_calibrating() ? amplifier.calibration_lsb(now_s)
                                                        : (input_v - black_clamp.stored_at(now_s)) *
                                                              amplifier.gain_at(now_s) * lsb_per_v;
    // Assumed: 0 V is code 0, and the amplifier clips half a volt outside the ADC's range.
    if (agc.live()) agc.write(std::clamp(level_lsb / lsb_per_v, -0.5, 1.5));
    return level_lsb;
  }

 private:
  // Limiting values.
  static limit input_range(std::size_t index) {
    constexpr std::array<std::string_view, 3> pins{"RIN", "GIN", "BIN"};
    return {"input_range", pins.at(index), "V", -0.3, 7};
  }

  const control& control_;
};

}  // namespace afesim::tda8752
