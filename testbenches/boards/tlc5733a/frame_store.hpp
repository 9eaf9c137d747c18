#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "afesim/scoreboard.hpp"
#include "afesim/video_timing.hpp"

#include "testbenches/boards/tlc5733a/demultiplexer.hpp"
#include "testbenches/measure/frame_buffer.hpp"

namespace afesim::tlc5733a {

/// Weaves captured samples into a frame, and holds them against the codes that were played, or
/// against a perfect converter's.
class frame_store {
 public:
  frame_store(video_timing timing, const picture& played, unsigned tolerance_lsb)
      : timing_(std::move(timing)),
        tolerance_lsb_(tolerance_lsb),
        wanted_(played),
        score_(played, tolerance_lsb),
        codes_(played.width, played.height) {}

  void next_frame() {
    score_.next_frame();
    if (held_) held_->clear();
  }

  /// Stores one sample of a group at a pixel, which counts from the frame's start through blanking.
  /// perfect() gives the word that it should be, or nothing for the played one.
  template <class Perfect>
  void store(const demultiplexer::group& samples, unsigned index, unsigned pixel,
             std::uint64_t time, Perfect perfect) {
    // The count jumps at the end of a frame, and when a vertical sync sets it.
    if (pixel + 1 < next_pixel_ || pixel > next_pixel_ + timing_.h.total()) next_pixel_ = pixel;
    // With a clock slower than the pixels, a sample also stands for those that were skipped.
    for (; next_pixel_ <= pixel; ++next_pixel_) {
      const auto row = timing_.row_of_line(next_pixel_ / timing_.h.total());
      const unsigned column = next_pixel_ % timing_.h.total() - timing_.h.first_active();
      if (!row || column >= timing_.h.active) continue;

      std::uint16_t* wanted = wanted_.pixel(column, *row);
      const std::optional<std::uint32_t> ideal = perfect();
      for (unsigned plane = 0; ideal && plane < 3; ++plane)
        wanted[plane] = *ideal >> 8 * plane & 0xff;
      std::array<std::uint16_t, 3> codes{samples.y[index], samples.u, samples.v};
      std::copy(codes.begin(), codes.end(), codes_.pixel(column, *row));
      // U and V can be judged only at the pixel where the chip sampled them.
      if (index != 0) std::copy_n(wanted + 1, 2, &codes[1]);
      const std::uint32_t word = codes[0] + (codes[1] + codes[2] * 256U) * 256;
      if (!ideal) {
        score_.record_words(*row, column, 1, &word, &time, 1);
        continue;
      }
      if (!held_) held_.emplace(wanted_);
      held_->store(*row, column, word, time);
    }
  }

  const scoreboard& score() {
    if (held_) held_->score(score_ = scoreboard(wanted_, tolerance_lsb_), 1);
    return score_;
  }
  /// With each group's U and V repeated for all its pixels.
  const picture& codes() const { return codes_; }

 private:
  video_timing timing_;
  unsigned tolerance_lsb_;
  picture wanted_;
  scoreboard score_;
  std::optional<frame_buffer> held_;  // until the whole frame's reference is known
  picture codes_;
  unsigned next_pixel_ = 0;
};

}  // namespace afesim::tlc5733a
