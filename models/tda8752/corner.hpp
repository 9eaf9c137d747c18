#pragma once

// The errors of a real TDA8752. A worst figure lies just inside the data sheet's limit.

#include <algorithm>
#include <cmath>

#include "afesim/tda8752.hpp"

#include "models/blocks/threshold_table.hpp"
#include "models/core/noise.hpp"
#include "models/core/parameter.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

namespace figure {
inline constexpr error_figure inl{"LSB", 0, 8, {0, b_sheet.row("INL").typical(), 1.35}};
inline constexpr error_figure dnl{"LSB", 0, 4, {0, 0.48, 0.9}};
inline constexpr error_figure noise{"LSB", 0, 32, {0, 0.35, 0.5}, assumed::worst};
inline constexpr error_figure distortion{"", 0, 0.05, {0, 1e-3, 2e-3}, assumed::worst};
inline constexpr error_figure gain_mismatch{"", 0, 0.1, {0, 0.01, 0.015}, assumed::worst};
/// VREF takes the other half of the limit.
inline constexpr error_figure gain_drift{"", -2e-3, 2e-3, {0, 40e-6, 90e-6}, assumed::typical};
inline constexpr error_figure clamp_error{"LSB", 0, 16, {0, 0.3, 0.5}, assumed::typical};
inline constexpr error_figure clamp_leakage{"A", -1e-4, 1e-4, {0, 25e-9, 95e-9}, assumed::typical};
inline constexpr error_figure aperture_jitter{"s", 0, 1e-9, {0, 1e-11, 2e-11}, assumed::both};
inline constexpr error_figure settling{"s", 0, 20e-9, {0, b_sheet.row("t_set").typical(), 5.4e-9}};

/// The seed decides which way a part's is off.
constexpr error_figure duty_cycle(std::uint64_t seed) {
  const double way = seed % 2 == 0 ? 1 : -1;
  return {"", 0.25, 0.75, {0.5, 0.5 + way * 0.01, 0.5 + way * 0.048}, assumed::typical};
}

/// How far the worst part's delays are inside their limits, in ns.
inline constexpr double delay_margin = 0.05;

constexpr error_figure vco_noise(const part_data& data) {
  return {"", 0, 1e-3, {0, data.vco_noise, 1.3 * data.vco_noise}, assumed::worst};
}
constexpr error_figure output_hold(const part_data& data) {
  const sheet_row& row = data.sheet.row("t_h(o)");
  return {"s", 0, 50e-9, {row.typical(), row.typical(), row.si(row.min.value + delay_margin)}};
}
/// t_d(o) is negative: it counts from the next edge of the rated clock.
constexpr error_figure output_valid(const part_data& data) {
  const sheet_row& row = data.sheet.row("t_d(o)");
  const double period_s = 1 / data.rated_clock_hz;
  const double typical_s = period_s + row.typical();
  return {
      "s", 1e-10, 50e-9, {typical_s, typical_s, period_s + row.si(row.max.value - delay_margin)}};
}
/// Parts differ by 0.1 ns, and by at most 0.3 ns. Successive seeds spread evenly over that.
constexpr error_figure ckext_delay(const part_data& data, std::uint64_t seed) {
  const sheet_row& row = data.sheet.row("t_d(CLKO)");
  const double place = static_cast<double>(seed * 0x9e3779b97f4a7c15 >> 11) * 0x1p-53;
  return {"s",
          1e-9,
          50e-9,
          {row.typical(), row.typical() + (place - 0.5) * 0.115e-9,
           row.si(row.max.value - delay_margin) - place * 0.29e-9}};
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
                 (given.temperature_c - 25);
}

/// Assumed: the larger part of the error is common to the channels.
inline double clamp_error_lsb(const parameters& given, std::size_t channel) {
  return figure::clamp_error.in(given.corner, given.errors.clamp_error_lsb) *
         (std::copysign(0.6, channel_share(given.seed, 1, 0)) +
          0.4 * channel_share(given.seed, 2, channel));
}

}  // namespace afesim::tda8752
