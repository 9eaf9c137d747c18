#pragma once

#include <cstdint>

namespace afesim {

struct conversion {
  std::uint32_t code = 0;
  bool out_of_range = false;
};

/// An ideal ADC: a level of x LSB gives round(x), clipped.
inline conversion quantise(double level_lsb, std::uint32_t top_code) {
  // A level that sits on a threshold, as half-LSB clamp levels do, must not flicker with the last
  // bit of the arithmetic.
  constexpr double tie_goes_up = 1e-4;
  const double shifted = level_lsb + (0.5 + tie_goes_up);
  if (!(shifted >= 0)) return {0, true};
  if (shifted >= top_code + 1) return {top_code, true};
  return {static_cast<std::uint32_t>(shifted), false};
}

}  // namespace afesim
