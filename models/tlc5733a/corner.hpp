#pragma once

// The errors of a real TLC5733A. The data sheet gives the figures, unless a line says assumed.

#include "afesim/tlc5733a.hpp"

#include "models/core/corner.hpp"
#include "models/core/noise.hpp"

namespace afesim::tlc5733a {

namespace figure {
inline constexpr error_figure inl{"inl_lsb", "LSB", 0, 8, {0, 0.4, 0.7}};
inline constexpr error_figure dnl{"dnl_lsb", "LSB", 0, 4, {0, 0.3, 0.45}};
inline constexpr error_figure zero_scale{"zero_scale_v", "V", -0.2, 0.2, {0, -43e-3, -66e-3}};
inline constexpr error_figure output_delay{
    "output_delay_s", "s", 1e-9, 30e-9, {18e-9, 18e-9, 29.5e-9}};
// These have no limits, so their worst figures are assumed. The level delay is 0.7° of NTSC's
// subcarrier over 100 IRE, where 140 IRE nearly fill the range.
inline constexpr error_figure aperture_jitter{
    "aperture_jitter_s", "s", 0, 1e-9, {0, 30e-12, 45e-12}};
inline constexpr error_figure level_delay{"level_delay_s", "s", 0, 4e-9, {0, 0.8e-9, 1.2e-9}};
// Assumed. The pedestal comes on top of the loop's own half LSB.
inline constexpr error_figure noise{"noise_lsb", "LSB", 0, 32, {0, 0.1, 0.15}};
inline constexpr error_figure clamp_error{"clamp_error_lsb", "LSB", 0, 16, {0, 0.15, 0.25}};
inline constexpr error_figure clamp_leakage{"clamp_leakage_a", "A", -1e-3, 1e-3, {0, 1e-7, 1e-6}};

/// The worst part has its channels at both limits, so that their gains differ most.
constexpr error_figure full_scale(double sign = 1) {
  return {"full_scale_v", "V", -0.2, 0.2, {0, 0, sign * 18e-3}};
}
}  // namespace figure

/// +1 or -1 for one error of one channel. Two of the channels always differ.
inline double channel_sign(std::uint64_t seed, unsigned which_error, std::size_t channel) {
  const std::uint64_t pattern = noise(seed, stream::matching).bits(which_error) % 6 + 1;
  return (pattern >> channel & 1) != 0 ? 1 : -1;
}

}  // namespace afesim::tlc5733a
