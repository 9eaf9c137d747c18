#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "afesim/video_timing.hpp"

#include "stimuli/sources/line_times.hpp"
#include "testbenches/measure/pin_frames.hpp"

namespace afesim {

/// Files one converter's samples under the pixels that a raster showed as they were taken.
class raster_follower {
 public:
  /// The converter takes every `stride`th pixel, and `passes` frames of the raster make one.
  raster_follower(video_timing timing, std::shared_ptr<const line_times> lines, unsigned stride = 1,
                  unsigned passes = 1)
      : timing_(std::move(timing)), lines_(std::move(lines)), stride_(stride), passes_(passes) {}

  /// `bits` is `frame_buffer::missing` for a word that did not reach the pins.
  void take(pin_frames& pins, double sample_s, std::uint32_t bits, ticks launch) {
    const std::optional<unsigned> pixel = locate(pins, sample_s, launch);
    if (!pixel) return;
    const std::int64_t number = line_ * timing_.h.total() + *pixel;
    const std::int64_t step = number - std::exchange(last_pixel_, number);
    if (!row_) return;
    // With a clock slower than the pixels, a sample also stands for those that were skipped.
    const unsigned skipped = stride_ == 1 && step > 1 && step < timing_.h.total()
                                 ? std::min(static_cast<unsigned>(step - 1), *pixel)
                                 : 0;
    for (unsigned each = *pixel - skipped; each <= *pixel; ++each) {
      const unsigned column = each - timing_.h.first_active();
      if (column >= timing_.h.active) continue;
      if (step != stride_) frame_->slips[*row_] = true;
      if (bits != frame_buffer::missing) frame_->pixels.store(*row_, column, bits, launch);
    }
  }

  /// For a clock that is not locked to the pixels. A line's samples are filed one after another,
  /// as logic counts them, each with what perfect() says that it should have been.
  template <class Perfect>
  void count(pin_frames& pins, double sample_s, std::uint32_t bits, ticks launch, Perfect perfect) {
    const std::int64_t line_before = line_;
    const std::optional<unsigned> pixel = locate(pins, sample_s, launch);
    if (!pixel) return;
    const unsigned before = count_;
    // Logic that lets a line's count drift further than this must resample.
    const bool drifts =
        std::max(count_ + 1, *pixel) - std::min(count_ + 1, *pixel) > timing_.h.total() / 64;
    count_ = line_ != line_before || drifts ? *pixel : count_ + 1;
    if (!row_ || bits == frame_buffer::missing) return;
    const unsigned first_active = timing_.h.first_active();
    // Behind the colour burst.
    if (10 * count_ >= 9 * first_active && 25 * count_ < 24 * first_active)
      frame_->porches[*row_].add(bits & 0xff);
    for (unsigned each = line_ == line_before ? std::min(before + 1, count_) : count_;
         each <= count_; ++each) {
      const unsigned column = each - first_active;
      if (column >= timing_.h.active) continue;
      frame_->pixels.store(*row_, column, bits, launch);
      frame_->set_perfect(*row_, column, perfect());
    }
  }

  /// Call it before each batch of samples, as another converter may have opened a frame.
  void resume() { to_s_ = 0; }

 private:
  /// Returns the pixel in its line.
  std::optional<unsigned> locate(pin_frames& pins, double sample_s, ticks launch) {
    // A sample right on a pixel's start still sees the pixel before.
    const double time_s = sample_s - 1e-6 / timing_.pixel_hz;
    if (time_s >= to_s_ || time_s < from_s_) {
      line_ = lines_->line_at(time_s);
      from_s_ = lines_->time_of(line_);
      to_s_ = lines_->time_of(line_ + 1);
      row_ = line_ < 0 ? std::nullopt : timing_.row_of_line(lines_->place_of(line_));
      if (row_) frame_ = &pins.numbered(line_ / timing_.v.total() / passes_, launch);
    }
    const double pixel = std::max((time_s - from_s_) * timing_.pixel_hz, 0.0);
    if (line_ < 0 || pixel >= timing_.h.total() + 1e-3) return {};
    return std::min(static_cast<unsigned>(pixel), timing_.h.total() - 1);
  }

  video_timing timing_;
  std::shared_ptr<const line_times> lines_;
  unsigned stride_, passes_;
  std::int64_t last_pixel_ = 0, line_ = -1;
  double from_s_ = 0, to_s_ = 0;
  unsigned count_ = 0;
  std::optional<unsigned> row_;
  pin_frames::frame* frame_ = nullptr;
};

}  // namespace afesim
