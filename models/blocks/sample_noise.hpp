#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "models/blocks/batch.hpp"
#include "models/blocks/noise.hpp"

namespace afesim {

/// Two independent normal numbers for each sample, as a function of seed, stream and the sample's
/// number. A 32-bit hash picks them from a table, so a loop over samples vectorises.
class sample_noise {
 public:
  static constexpr double largest = 3.7;

  struct draw {
    float level;
    float time;
  };

  sample_noise(std::uint64_t seed, std::uint64_t stream)
      : key_(noise(seed, stream).bits(0)), quantiles_(quantiles().data()) {}

  draw at(std::uint64_t sample) const { return pick(sample + key_, quantiles_); }

  /// Calls take(i, at(first + i)) for each i below `count`.
  template <class Take>
  void draw_each(std::uint64_t first, std::size_t count, Take take) const {
    for_each_sample(count, [=, start = first + key_, from = quantiles_](std::size_t i) {
      take(i, pick(start + i, from));
    });
  }

 private:
  using table = std::array<float, 4096>;

  // Chris Wellons' lowbias32, with the count's upper half stirred in between its rounds.
  static draw pick(std::uint64_t count, const float* from) {
    const auto upper = static_cast<std::uint32_t>(count >> 32) * 0x9e3779b9U;
    auto x = static_cast<std::uint32_t>(count);
    x = (x ^ x >> 16) * 0x7feb352dU + upper;
    x = (x ^ x >> 15) * 0x846ca68bU;
    x ^= x >> 16;
    return {from[static_cast<std::int32_t>(x >> 20)],
            from[static_cast<std::int32_t>(x >> 8 & 0xfff)]};
  }

  /// The middles of equally likely slices of the normal distribution.
  static const table& quantiles() {
    static const table all = [] {
      table made{};
      constexpr std::size_t half = made.size() / 2;
      double x = 0;
      for (std::size_t i = 0; i < half; ++i) {
        const double wanted = (static_cast<double>(i) + 0.5) / half;
        for (double step = 1; std::abs(step) > 1e-10; x += step) {  // Newton's method
          step = (wanted - std::erf(x / std::sqrt(2.0))) * 1.2533141373155 * std::exp(x * x / 2);
        }
        made[half + i] = static_cast<float>(x);
        made[half - 1 - i] = -made[half + i];
      }
      return made;
    }();
    return all;
  }

  std::uint64_t key_;
  const float* quantiles_;
};

}  // namespace afesim
