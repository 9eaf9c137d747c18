#include "models/blocks/threshold_table.hpp"

#include <cmath>
#include <valarray>

#include <boost/math/constants/constants.hpp>

#include "models/core/bisect.hpp"

namespace afesim {

namespace {

using boost::math::double_constants::pi;

/// An error for each threshold, in LSB. The first and the last are 0.
using shape = std::valarray<double>;

double peak(const shape& errors) {
  return std::abs(errors).max();
}

double peak_step(const shape& errors) {
  return peak(errors - errors.shift(1));
}

/// The third harmonic, in LSB, that these errors give a full-scale sine.
double third_harmonic(const shape& errors) {
  const auto count = static_cast<double>(errors.size());
  const auto integral = [&](double edge) { return std::sin(3 * std::acos(2 * edge / count - 1)); };
  double sum = 0;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const auto edge = static_cast<double>(i);
    sum += errors[i] * (integral(edge) - integral(edge + 1));
  }
  return sum * 2 / (3 * pi);
}

/// How much of `part` brings `size` of the sum up to `wanted`; none if `rest` is already there.
double share_of(const shape& part, const shape& rest, double (*size)(const shape&), double wanted) {
  if (size(rest) >= wanted) return 0;
  const auto is_below = [&](double share) { return size(rest + share * part) < wanted; };
  return bisect(is_below, 0, 2 * wanted / size(part), 20).first;
}

shape threshold_errors(std::size_t count, const nonlinearity& wanted, const noise& random) {
  constexpr unsigned ladder_waves = 16;
  shape cubic(count), comparators(count), ladder(count);
  for (std::size_t i = 1; i + 1 < count; ++i) {
    const double along = static_cast<double>(i) / static_cast<double>(count - 1);
    const double x = 2 * along - 1;
    cubic[i] = 4 * (x * x * x - x);
    comparators[i] = static_cast<double>(random.bits(i) >> 11) * 0x1p-53 - 0.5;
    for (unsigned wave = 1; wave <= ladder_waves; ++wave) {
      ladder[i] += random.gaussian(count + wave) * std::sin(pi * wave * along);
    }
  }
  // So that `distortion` alone decides the third harmonic.
  comparators -= third_harmonic(comparators) * cubic;
  ladder -= third_harmonic(ladder) * cubic;
  cubic *= wanted.distortion * static_cast<double>(count) / 2;

  // The ladder hardly moves the DNL, so taking turns converges at once.
  double offsets = 0;
  double wander = 0;
  for (int round = 0; round < 3; ++round) {
    offsets = share_of(comparators, cubic + wander * ladder, peak_step, wanted.dnl_lsb);
    wander = share_of(ladder, cubic + offsets * comparators, peak, wanted.inl_lsb);
  }
  return cubic + offsets * comparators + wander * ladder;
}

}  // namespace

threshold_table::threshold_table(std::uint32_t top_code, const nonlinearity& wanted,
                                 const noise& random)
    : top_code_(top_code) {
  if (wanted.inl_lsb == 0 && wanted.dnl_lsb == 0 && wanted.distortion == 0) return;
  const shape errors = threshold_errors(top_code, wanted, random);
  errors_.resize((top_code + 1) * cells_per_lsb + 2);
  const auto set = [this](std::size_t cell, std::uint32_t code) {
    errors_[cell] = static_cast<std::uint8_t>(no_error + code - cell / cells_per_lsb);
  };
  std::uint32_t code = 0;
  for (std::size_t cell = 0; cell < errors_.size(); ++cell) {
    const double level_lsb = (static_cast<double>(cell) - 0.5) / cells_per_lsb - 0.5;
    // A threshold that lies below the one before it leaves a missing code.
    while (code < top_code && level_lsb >= code + 0.5 + errors[code]) ++code;
    set(cell, code);
  }
  set(0, 0);
  set(errors_.size() - 1, top_code);
}

void threshold_table::look_up(const std::uint32_t* cells, std::size_t count,
                              std::uint32_t* errors) const {
  const std::uint8_t* const table = errors_.data();
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) errors[i] = table[cells[i]];
}

}  // namespace afesim
