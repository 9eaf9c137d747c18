#pragma once

// The errors of a real TLC5733A. A worst figure lies just inside the data sheet's limit.

#include "models/core/noise.hpp"
#include "models/core/parameter.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

namespace figure {
inline constexpr error_figure inl{"LSB", 0, 8, {0, sheet.row("E_L").typical(), 0.7}};
inline constexpr error_figure dnl{"LSB", 0, 4, {0, sheet.row("E_D").typical(), 0.45}};
inline constexpr error_figure zero_scale{"V", -0.2, 0.2, {0, sheet.row("E_ZS").typical(), -66e-3}};
/// In the worst part, each channel has it with a sign of its own, so that their gains differ most.
inline constexpr error_figure full_scale{"V", -0.2, 0.2, {0, sheet.row("E_FS").typical(), 18e-3}};
inline constexpr double t_pd_s = sheet.row("t_pd").typical();
inline constexpr error_figure output_delay{
    "s", 1e-9, sheet.row("t_pd").highest(), {t_pd_s, t_pd_s, 29.5e-9}};
inline constexpr error_figure aperture_jitter{
    "s", 0, 1e-9, {0, sheet.row("aperture_jitter").typical(), 45e-12}, assumed::worst};
/// 0.7° of NTSC's subcarrier over 100 IRE, where 140 IRE nearly fill the range.
inline constexpr error_figure level_delay{"s", 0, 4e-9, {0, 0.8e-9, 1.2e-9}, assumed::worst};
inline constexpr error_figure noise{"LSB", 0, 32, {0, 0.1, 0.15}, assumed::both};
/// It comes on top of the loop's own half LSB.
inline constexpr error_figure clamp_error{"LSB", 0, 16, {0, 0.15, 0.25}, assumed::both};
inline constexpr error_figure clamp_leakage{"A", -1e-3, 1e-3, {0, 1e-7, 1e-6}, assumed::both};
}  // namespace figure

/// +1 or -1 for one error of one channel. Two of the channels always differ.
inline double channel_sign(std::uint64_t seed, unsigned which_error, std::size_t channel) {
  const std::uint64_t pattern = noise(seed, stream::matching).bits(which_error) % 6 + 1;
  return (pattern >> channel & 1) != 0 ? 1 : -1;
}

}  // namespace afesim::tlc5733a
