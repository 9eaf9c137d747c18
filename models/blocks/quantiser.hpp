#pragma once

#include <cstdint>

namespace afesim {

struct conversion {
  std::uint32_t code = 0;
  std::uint32_t out_of_range = 0;  ///< 0 or 1
};

/// Rounds down into 0..top, without a branch. NaN gives 0.
template <class Real>
std::uint32_t floor_within(Real value, std::uint32_t top) {
  const auto most = static_cast<Real>(static_cast<std::int32_t>(top));
  const Real above_0 = value > 0 ? value : 0;
  return static_cast<std::uint32_t>(static_cast<std::int32_t>(above_0 < most ? above_0 : most));
}

/// An ideal ADC: a level of x LSB gives round(x), clipped.
template <class Real>
conversion quantise(Real level_lsb, std::uint32_t top_code) {
  // A level that sits on a threshold, as half-LSB clamp levels do, must not flicker with the last
  // bit of the arithmetic.
  constexpr double tie_goes_up = 1e-4;
  const Real shifted = level_lsb + static_cast<Real>(0.5 + tie_goes_up);
  const auto beyond = static_cast<Real>(static_cast<std::int32_t>(top_code + 1));
  return {floor_within(shifted, top_code),
          (shifted >= 0 ? 0U : 1U) | (shifted >= beyond ? 1U : 0U)};
}

}  // namespace afesim
