#pragma once

#include <cstdint>

namespace afesim {

struct conversion {
  std::uint32_t code = 0;
  std::uint32_t out_of_range = 0;  ///< 0 or 1
};

/// An ideal ADC: a level of x LSB gives round(x), clipped.
inline conversion quantise(double level_lsb, std::uint32_t top_code) {
  // A level that sits on a threshold, as half-LSB clamp levels do, must not flicker with the last
  // bit of the arithmetic.
  constexpr double tie_goes_up = 1e-4;
  const double shifted = level_lsb + (0.5 + tie_goes_up);
  const double top = top_code;
  const double above_0 = shifted >= 0 ? shifted : 0;  // NaN is below the range
  const auto code = static_cast<std::int32_t>(above_0 < top ? above_0 : top);
  return {static_cast<std::uint32_t>(code),
          (shifted >= 0 ? 0U : 1U) | (shifted >= top + 1 ? 1U : 0U)};
}

}  // namespace afesim
