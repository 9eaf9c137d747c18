#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "afesim/scoreboard.hpp"
#include "afesim/video_timing.hpp"

#include "testbenches/measure/frame_buffer.hpp"

namespace afesim::tlc5733a {

/// Samples of consecutive clocks. A word has Y, U and V from its low byte up, and may have the flag
/// frame_buffer::repeats_chroma.
struct sample_run {
  const std::uint32_t* words;
  const ticks* times;  ///< when the logic had each
  std::size_t count;
  std::int64_t first_clock;

  sample_run part(std::size_t first, std::size_t length) const {
    return {words + first, times + first, length, first_clock + static_cast<std::int64_t>(first)};
  }
};

/// Weaves captured samples into a frame, and holds them against the codes that were played, or
/// against a perfect converter's.
class frame_store {
 public:
  using perfect_converter = std::function<std::uint32_t(std::int64_t clock)>;

  /// Without a `perfect` converter, the played codes are the reference.
  frame_store(video_timing timing, const picture& played, unsigned tolerance_lsb,
              perfect_converter perfect)
      : timing_(std::move(timing)),
        tolerance_lsb_(tolerance_lsb),
        perfect_(std::move(perfect)),
        wanted_(played),
        score_(played, tolerance_lsb),
        codes_(played.width, played.height) {}

  void next_frame() {
    score_.next_frame();
    if (held_) held_->clear();
  }

  /// Stores samples from a pixel on, which counts from the frame's start through blanking.
  void store(const sample_run& samples, unsigned pixel) {
    // The count jumps at the end of a frame, and when a vertical sync sets it.
    if (pixel + 1 < next_pixel_ || pixel > next_pixel_ + timing_.h.total()) next_pixel_ = pixel;
    // With a clock slower than the pixels, a sample also stands for those that were skipped.
    while (next_pixel_ < pixel) append(samples.part(0, 1));
    const std::size_t surplus = next_pixel_ - pixel;
    append(samples.part(surplus, samples.count - surplus));
  }

  const scoreboard& score() {
    if (held_) held_->score(score_ = scoreboard(wanted_, tolerance_lsb_), 1);
    return score_;
  }
  /// With each group's U and V repeated for all its pixels.
  const picture& codes() const { return codes_; }

 private:
  void append(sample_run samples) {
    const unsigned total = timing_.h.total(), first = timing_.h.first_active();
    const unsigned end = std::min(first + timing_.h.active, total);
    while (samples.count != 0) {
      const unsigned place = next_pixel_ % total;
      const unsigned until = place < first ? first : (place < end ? end : total);
      const std::size_t length = std::min<std::size_t>({samples.count, until - place, batch_size});
      const auto row = timing_.row_of_line(next_pixel_ / total);
      if (row && place >= first && place < end) put(*row, place - first, samples.part(0, length));
      next_pixel_ += static_cast<unsigned>(length);
      samples = samples.part(length, samples.count - length);
    }
  }

  void put(unsigned row, unsigned column, const sample_run& samples) {
    const auto unpack = [](std::uint32_t word, std::uint16_t* codes) {
      for (unsigned plane = 0; plane < 3; ++plane)
        codes[plane] = static_cast<std::uint16_t>(word >> 8 * plane & 0xff);
    };
    std::uint16_t* const wanted = wanted_.pixel(column, row);
    for (std::size_t i = 0; perfect_ && i < samples.count; ++i)
      unpack(perfect_(samples.part(i, 1).first_clock), wanted + 3 * i);
    const bool repeats_chroma =
        any_sample(samples.count,
                   [=, words = samples.words, codes = codes_.pixel(column, row)](std::size_t i) {
                     unpack(words[i], codes + 3 * i);
                     return words[i] & frame_buffer::repeats_chroma;
                   });

    // U and V can be judged only at the pixel where the chip sampled them.
    batch<std::uint32_t> judged;  // NOLINT(*-member-init)
    for (std::size_t i = 0; repeats_chroma && i < samples.count; ++i) {
      judged[i] = samples.words[i];
      if ((judged[i] & frame_buffer::repeats_chroma) != 0)
        judged[i] = (judged[i] & 0xff) + (wanted[3 * i + 1] + wanted[3 * i + 2] * 256U) * 256;
    }
    const std::uint32_t* const words = repeats_chroma ? judged.data() : samples.words;
    if (!perfect_) return score_.record_words(row, column, 1, words, samples.times, samples.count);
    if (!held_) held_.emplace(wanted_);
    for (std::size_t i = 0; i < samples.count; ++i)
      held_->store(row, column + static_cast<unsigned>(i), words[i], samples.times[i]);
  }

  video_timing timing_;
  unsigned tolerance_lsb_;
  perfect_converter perfect_;
  picture wanted_;
  scoreboard score_;
  std::optional<frame_buffer> held_;  // until the whole frame's reference is known
  picture codes_;
  unsigned next_pixel_ = 0;
};

}  // namespace afesim::tlc5733a
