#include "models/blocks/sample_noise.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include <boost/math/special_functions/erf.hpp>

namespace afesim {

namespace {

/// The middles of equally likely slices of the normal distribution's upper half, shuffled. The
/// first `wrapped` of them come again at the end.
std::vector<float> shuffled_sizes(std::size_t count, std::size_t wrapped) {
  std::vector<float> sizes(count + wrapped);
  const noise order(0, 0);
  for (std::size_t i = 0; i < count; ++i) {
    const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(count);
    sizes[i] = static_cast<float>(std::sqrt(2.0) * boost::math::erf_inv(share));
    std::swap(sizes[i], sizes[order.bits(i) % (i + 1)]);
  }
  std::copy_n(sizes.begin(), wrapped, &sizes[count]);
  return sizes;
}

}  // namespace

sample_noise::sample_noise(std::uint64_t seed, std::uint64_t stream) : random_(seed, stream) {
  static const std::vector<float> sizes = shuffled_sizes(table_size, block);
  sizes_ = sizes.data();
}

void sample_noise::draws::draw_blocks(const sample_noise& source, std::uint64_t first,
                                      std::size_t count, float level_rms, float time_rms) {
  vectorised(count, [=, end = skipped_ + count, levels = levels_.data(), times = times_.data()] {
    for (std::size_t done = 0; done < end; done += block) {
      const std::uint64_t bits = source.random_.bits((first + done) / block);
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#pragma GCC unroll 1
#endif
      for (std::uint32_t place = 0; place < block; ++place) {
        const draw drawn = pick(source.sizes_, bits, place);
        (levels + done)[place] = drawn.level * level_rms;
        (times + done)[place] = drawn.time * time_rms;
      }
    }
  });
}

}  // namespace afesim
