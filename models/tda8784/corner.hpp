#pragma once

// The errors of a real TDA8784. A worst figure lies just inside the data sheet's limit.

#include <cmath>

#include "afesim/tda8784.hpp"

#include "models/core/noise.hpp"
#include "models/core/parameter.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

namespace figure {
inline constexpr error_figure inl{"LSB", 0, 8, {0, sheet.row("INL").typical(), 1.4}};
inline constexpr error_figure dnl{"LSB", 0, 4, {0, 0.19, 0.68}};
// One source on each side of the AGC gives N_tot at both gains.
inline constexpr error_figure noise{"LSB", 0, 32, {0, 0.114, 0.17}, assumed::worst};
inline constexpr error_figure input_noise{"V", 0, 10e-3, {0, 58.8e-6, 88e-6}, assumed::worst};
inline constexpr error_figure offset{
    "LSB", -24, 24, {0, sheet.row("OFE_LOOP").typical(), 7.5}, assumed::worst};
inline constexpr error_figure leakage{"A", -1e-3, 1e-3, {0, 20e-9, 1.9e-6}, assumed::typical};
inline constexpr error_figure sampling_delay{
    "s", 0, sheet.row("t_d(s)").highest(), {1e-9, 1e-9, 4.9e-9}, assumed::typical};

inline error_figure output_delay(const parameters& given) {
  const double typical_s = output_delay_s(given.vcco_v, given.load_f);
  const double worst_s = max_output_delay_s(given.vcco_v, given.load_f) - 0.5e-9;
  return {"s", output_hold_s, 100e-9, {typical_s, typical_s, worst_s}};
}
}  // namespace figure

/// A corner's offset takes its sign from the seed.
inline double offset_lsb(const parameters& given) {
  const double sign = noise(given.seed, stream::matching).bits(0) % 2 == 0 ? 1 : -1;
  return given.errors.offset_lsb.value_or(sign * figure::offset.in(given.corner));
}

/// The noise at the ADC, from the sources before and behind the AGC.
class chain_noise {
 public:
  chain_noise(corner_mode corner, const error_sources& errors)
      : behind_lsb_(figure::noise.in(corner, errors.noise_lsb)),
        before_lsb_(figure::input_noise.in(corner, errors.input_noise_v) * lsb_per_v) {}

  double rms_lsb(double gain) const { return std::hypot(behind_lsb_, gain * before_lsb_); }

 private:
  double behind_lsb_;
  double before_lsb_;
};

}  // namespace afesim::tda8784
