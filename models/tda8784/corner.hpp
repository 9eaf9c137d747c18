#pragma once

// The errors of a real TDA8784. The Characteristics give the figures, unless a line says assumed.

#include <cmath>

#include "afesim/tda8784.hpp"

#include "models/core/corner.hpp"
#include "models/core/noise.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

namespace figure {
inline constexpr error_figure inl{"inl_lsb", "LSB", 0, 8, {0, 0.6, 1.4}};
inline constexpr error_figure dnl{"dnl_lsb", "LSB", 0, 4, {0, 0.19, 0.68}};
// One source on each side of the AGC gives N_tot at both gains. The worst figures are assumed.
inline constexpr error_figure noise{"noise_lsb", "LSB", 0, 32, {0, 0.114, 0.17}};
inline constexpr error_figure input_noise{"input_noise_v", "V", 0, 10e-3, {0, 58.8e-6, 88e-6}};
// These have limits only, so their typical figures are assumed.
inline constexpr error_figure leakage{"leakage_a", "A", -1e-3, 1e-3, {0, 20e-9, 1.9e-6}};
inline constexpr error_figure sampling_delay{
    "sampling_delay_s", "s", 0, 5e-9, {1e-9, 1e-9, 4.9e-9}};

/// OFE_LOOP, whose sign goes by the seed. The worst figure is assumed.
inline error_figure offset(std::uint64_t seed = 0) {
  const double sign = afesim::noise(seed, stream::matching).bits(0) % 2 == 0 ? 1 : -1;
  return {"offset_lsb", "LSB", -24, 24, {0, sign * 5, sign * 7.5}};
}

inline error_figure output_delay(const parameters& given) {
  const double typical_s = output_delay_s(given.vcco_v, given.load_f);
  const double worst_s = max_output_delay_s(given.vcco_v, given.load_f) - 0.5e-9;
  return {"output_delay_s", "s", output_hold_s, 100e-9, {typical_s, typical_s, worst_s}};
}
}  // namespace figure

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
