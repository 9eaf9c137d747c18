#pragma once

#include <cmath>
#include <cstdint>

namespace afesim {

/// Random numbers as a function of seed, stream and index. Nothing depends on the order of calls,
/// so instances, levels and traces cannot disturb each other.
class noise {
 public:
  noise(std::uint64_t seed, std::uint64_t stream) : key_(mix(mix(seed) + stream)) {}

  std::uint64_t bits(std::uint64_t index) const { return mix(key_ + index * golden_step); }

  /// Mean 0, variance 1.
  double gaussian(std::uint64_t index) const {
    const std::uint64_t drawn = bits(index);
    const double radius = (static_cast<double>(drawn >> 32) + 0.5) * 0x1p-32;
    const double turn = static_cast<double>(drawn & 0xffffffff) * 0x1p-32;
    return std::sqrt(-2 * std::log(radius)) * std::cos(6.283185307179586 * turn);
  }

 private:
  // SplitMix64's constants.
  static constexpr std::uint64_t golden_step = 0x9e3779b97f4a7c15;
  static constexpr std::uint64_t mix(std::uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
  }

  std::uint64_t key_;
};

/// A chip's streams of random numbers, clear of the sources' own. A channel adds its index.
namespace stream {
enum : unsigned {
  samples = 0x100,
  thresholds = 0x110,
  matching = 0x120,
  vco = 0x130,
  garbage = 0x140
};
}

}  // namespace afesim
