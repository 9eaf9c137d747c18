#pragma once

#include <array>
#include <cstdint>

#include "models/core/batch.hpp"
#include "models/core/noise.hpp"

namespace afesim {

/// Two independent normal numbers for each sample, as a function of seed, stream and the sample's
/// number. Each block of 16 samples takes its sizes from a random place in a shuffled table, which
/// is one vector load. Each sample has a random sign of its own, which makes the noise white.
class sample_noise {
 public:
  static constexpr double largest = 3.7;

  struct draw {
    float level;
    float time;
  };

  /// The draws of a batch.
  class draws {
   public:
    // NOLINTNEXTLINE(*-member-init): only what is asked for is written
    draws(const sample_noise& source, std::uint64_t first, std::size_t count, float level_rms,
          float time_rms)
        : skipped_(count == 1 ? 0 : first % block) {
      if (count != 1) {
        draw_blocks(source, first, count, level_rms, time_rms);
        return;
      }
      const draw only = source.at(first);
      levels_[0] = only.level * level_rms;
      times_[0] = only.time * time_rms;
    }
    const float* levels() const { return &levels_[skipped_]; }
    const float* times() const { return &times_[skipped_]; }

   private:
    void draw_blocks(const sample_noise& source, std::uint64_t first, std::size_t count,
                     float level_rms, float time_rms);

    alignas(64) std::array<float, batch_size + 16> levels_, times_;
    std::size_t skipped_;
  };

  sample_noise(std::uint64_t seed, std::uint64_t stream);

  draw at(std::uint64_t sample) const {
    return pick(sizes_, random_.bits(sample / block), static_cast<std::uint32_t>(sample % block));
  }

 private:
  static constexpr unsigned block = 16;
  static constexpr unsigned table_size = 2048;

  static draw pick(const float* sizes, std::uint64_t bits, std::uint32_t place) {
    const auto signed_size = [&](std::uint32_t half) {
      const std::uint32_t sign = half << (15 - place) & 0x80000000U;  // bit 16 + place
      return bits_as<float>(bits_as<std::uint32_t>((sizes + half % table_size)[place]) ^ sign);
    };
    return {signed_size(static_cast<std::uint32_t>(bits)),
            signed_size(static_cast<std::uint32_t>(bits >> 32))};
  }

  noise random_;
  const float* sizes_;
};

}  // namespace afesim
