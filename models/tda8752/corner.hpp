#pragma once

// The errors of a real TDA8752. The Characteristics give the figures, unless a line says assumed.

#include <algorithm>
#include <cmath>

#include "afesim/tda8752.hpp"

#include "models/blocks/threshold_table.hpp"
#include "models/core/corner.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

namespace figure {
inline constexpr error_figure inl{"inl_lsb", "LSB", 0, 8, {0, 0.5, 1.35}};
inline constexpr error_figure dnl{"dnl_lsb", "LSB", 0, 4, {0, 0.48, 0.9}};
// S/N, SFDR and the matching have no limits, so their worst figures are assumed.
inline constexpr error_figure noise{"noise_lsb", "LSB", 0, 32, {0, 0.35, 0.5}};
inline constexpr error_figure distortion{"distortion", "", 0, 0.05, {0, 1e-3, 2e-3}};
inline constexpr error_figure gain_mismatch{"gain_mismatch", "", 0, 0.1, {0, 0.01, 0.015}};
// These have limits only, so their typical figures are assumed. VREF takes half of the drift's.
inline constexpr error_figure gain_drift{"gain_drift_per_c", "", -2e-3, 2e-3, {0, 40e-6, 90e-6}};
inline constexpr error_figure clamp_error{"clamp_error_lsb", "LSB", 0, 16, {0, 0.3, 0.75}};
inline constexpr error_figure clamp_leakage{"clamp_leakage_a", "A", -1e-4, 1e-4, {0, 25e-9, 95e-9}};
// Assumed: the data sheets have none.
inline constexpr error_figure aperture_jitter{"aperture_jitter_s", "s", 0, 1e-9, {0, 1e-11, 2e-11}};
inline constexpr error_figure temperature{"temperature_c", "C", 0, 70, {}};

/// Fitted to Table 13, one constant for all its rows. The worst part's is assumed.
constexpr error_figure vco_noise(const part_data& data) {
  return {"vco_noise", "", 0, 1e-3, {0, data.vco_noise, 1.3 * data.vco_noise}};
}
constexpr error_figure output_hold(const part_data& data) {
  const double typical_s = data.output_hold_s;
  return {"output_hold_s", "s", 0, 50e-9, {typical_s, typical_s, data.worst.output_hold_s}};
}
constexpr error_figure output_valid(const part_data& data) {
  const double typical_s = data.output_valid_s;
  return {"output_valid_s", "s", 1e-10, 50e-9, {typical_s, typical_s, data.worst.output_valid_s}};
}
/// Parts differ by 0.1 ns, and by at most 0.3 ns. Successive seeds spread evenly over that.
inline error_figure ckext_delay(const part_data& data, std::uint64_t seed = 0) {
  const double place = static_cast<double>(seed * 0x9e3779b97f4a7c15 >> 11) * 0x1p-53;
  return {"ckext_delay_s",
          "s",
          1e-9,
          50e-9,
          {data.ckext_delay_s, data.ckext_delay_s + (place - 0.5) * 0.115e-9,
           data.worst.ckext_delay_s - place * 0.29e-9}};
}
}  // namespace figure

inline nonlinearity nonlinearity_of(const parameters& given) {
  return {figure::inl.in(given.corner, given.errors.inl_lsb),
          figure::dnl.in(given.corner, given.errors.dnl_lsb),
          figure::distortion.in(given.corner, given.errors.distortion)};
}

/// The noise over that at the highest gain: S/N is 1 dB worse at the lowest.
constexpr double noise_factor(double gain) {
  return 1.5 - 0.2 * gain;
}

/// The mismatch over that at the highest gain. An offset of the calibrating comparator weighs
/// more against a small code, which doubles it at the lowest.
constexpr double mismatch_factor(unsigned coarse) {
  return 0.5 + 50.0 / (std::max(coarse, min_coarse) + 1);
}

/// A channel's share of an error that sets the three apart: over them, the mean is 0 and the RMS
/// is 1/√2, whatever the seed.
inline double channel_share(std::uint64_t seed, unsigned which_error, std::size_t channel) {
  const auto turn = static_cast<double>(noise(seed, stream::matching).bits(which_error) >> 11);
  return std::cos(two_pi * (turn * 0x1p-53 + static_cast<double>(channel) / 3));
}

/// A channel's relative gain error at the highest gain.
inline double mismatch_of(const parameters& given, std::size_t channel) {
  return figure::gain_mismatch.in(given.corner, given.errors.gain_mismatch) * std::sqrt(2.0) *
         channel_share(given.seed, 0, channel);
}

/// The gain over that at 25 °C.
inline double drift_of(const parameters& given) {
  return 1 + figure::gain_drift.in(given.corner, given.errors.gain_drift_per_c) *
                 (figure::temperature.in(given.corner, given.temperature_c) - 25);
}

/// Assumed: the larger part of the error is common to the channels.
inline double clamp_error_lsb(const parameters& given, std::size_t channel) {
  return figure::clamp_error.in(given.corner, given.errors.clamp_error_lsb) *
         (std::copysign(0.6, channel_share(given.seed, 1, 0)) +
          0.4 * channel_share(given.seed, 2, channel));
}

}  // namespace afesim::tda8752
