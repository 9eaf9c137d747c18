#include "testbenches/boards/tlc5733a/frame_store.hpp"

#include <algorithm>
#include <utility>

namespace afesim::tlc5733a {

frame_store::frame_store(video_timing timing, const picture& played, unsigned tolerance_lsb)
    : timing_(std::move(timing)),
      score_(played, tolerance_lsb),
      codes_(played.width, played.height) {}

void frame_store::store(const demultiplexer::group& samples, unsigned index, unsigned pixel,
                        std::uint64_t time) {
  // The count jumps at the end of a frame, and when a vertical sync sets it.
  if (pixel + 1 < next_pixel_ || pixel > next_pixel_ + timing_.h.total()) next_pixel_ = pixel;
  // With a clock slower than the pixels, a sample also stands for those that were skipped.
  for (; next_pixel_ <= pixel; ++next_pixel_) {
    const auto row = timing_.row_of_line(next_pixel_ / timing_.h.total());
    const unsigned column = next_pixel_ % timing_.h.total() - timing_.h.first_active();
    if (!row || column >= timing_.h.active) continue;

    std::array<std::uint16_t, 3> codes{samples.y[index], samples.u, samples.v};
    std::copy(codes.begin(), codes.end(), codes_.pixel(column, *row));
    // U and V can be judged only at the pixel where the chip sampled them.
    if (index != 0) std::copy_n(score_.expected().pixel(column, *row) + 1, 2, &codes[1]);
    const std::uint32_t word = codes[0] + (codes[1] + codes[2] * 256U) * 256;
    score_.record_words(*row, column, 1, &word, &time, 1);
  }
}

}  // namespace afesim::tlc5733a
