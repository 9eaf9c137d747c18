#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "models/core/batch.hpp"
#include "models/core/noise.hpp"

namespace afesim {

/// The natural logarithm of a positive, normal number. Unlike the C library's, it vectorises.
inline double vector_log(double x) {
  constexpr std::uint64_t sqrt_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
  constexpr std::uint64_t mantissa = 0x000fffffffffffff;
  // x is m 2^e, with m within a factor of sqrt 2 of 1.
  const std::uint64_t bits = bits_as<std::uint64_t>(x) + (one - sqrt_half);
  const double m = bits_as<double>((bits & mantissa) + sqrt_half), e = as_double(bits >> 52) - 1023;
  // The series of 2 artanh s, in pairs for a short chain of dependencies.
  const double s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2, s8 = s4 * s4;
  const double low = (2 / 3.0 + s2 * (2 / 5.0)) + s4 * (2 / 7.0 + s2 * (2 / 9.0));
  const double high = (2 / 11.0 + s2 * (2 / 13.0)) + s4 * (2 / 15.0 + s2 * (2 / 17.0));
  const double rest = s * s2 * (low + s8 * (high + s8 * (2 / 19.0)));
  return e * 0.6931471805599453 + (2 * s + rest);
}

/// cos(2 pi turn), for a turn from 0 to 1. It vectorises too.
inline double vector_cos(double turn) {
  // The series of sin x, up to a quarter turn.
  const double x = 6.283185307179586 * (std::abs(turn - 0.5) - 0.25);
  const double x2 = x * x, x4 = x2 * x2, x8 = x4 * x4;
  const double low = (-1 / 6.0 + x2 * (1 / 120.0)) + x4 * (-1 / 5040.0 + x2 * (1 / 362880.0));
  const double high = (-1 / 39916800.0 + x2 * (1 / 6227020800.0)) +
                      x4 * (-1 / 1307674368000.0 + x2 * (1 / 355687428096000.0));
  return x + x * x2 * (low + x8 * (high + x8 * (-1 / 121645100408832000.0)));
}

/// The root of a positive, normal number. std::sqrt() may set errno, which keeps a loop scalar.
inline double vector_sqrt(double x) {
  // Newton's steps towards 1 / sqrt x, from a halved exponent that is good to 4 %.
  auto inverse = bits_as<double>(0x5fe6eb50c7b537a9 - (bits_as<std::uint64_t>(x) >> 1));
  const double half = 0.5 * x;
  for (int step = 0; step < 3; ++step) inverse *= 1.5 - half * (inverse * inverse);
  const double root = x * inverse;
  return root + (half - 0.5 * root * root) * inverse;
}

/// The numbers of noise::gaussian(), to within 1e-14, worked out a block at a time.
class gaussian_sequence {
 public:
  gaussian_sequence(std::uint64_t seed, std::uint64_t stream) : random_(seed, stream) { fill(0); }

  double at(std::uint64_t index) {
    if (index - first_ >= block) fill(index);
    return numbers_[index - first_];
  }

  void copy(std::uint64_t index, std::size_t count, double* numbers) {
    for (std::size_t done = 0; done < count;) {
      if (index + done - first_ >= block) fill(index + done);
      const std::size_t place = index + done - first_, part = std::min(count - done, block - place);
      std::copy_n(&numbers_[place], part, numbers + done);
      done += part;
    }
  }

 private:
  static constexpr std::size_t block = 256;

  // In several loops, as a long chain of dependencies would stall one.
  void fill(std::uint64_t first) {
    first_ = first;
    std::array<std::uint64_t, block> bits;  // NOLINT(*-member-init)
    std::uint64_t* const drawn = bits.data();
    double* const numbers = numbers_.data();
    for_each_sample(block,
                    [=, random = random_](std::size_t i) { drawn[i] = random.bits(first + i); });
    for_each_sample(block, [=](std::size_t i) {
      numbers[i] = -2 * vector_log((as_double(drawn[i] >> 32) + 0.5) * 0x1p-32);
    });
    for_each_sample(block, [=](std::size_t i) {
      numbers[i] = vector_sqrt(numbers[i]) * vector_cos(as_double(drawn[i] & 0xffffffff) * 0x1p-32);
    });
  }

  noise random_;
  std::uint64_t first_ = 0;
  std::array<double, block> numbers_{};
};

}  // namespace afesim
