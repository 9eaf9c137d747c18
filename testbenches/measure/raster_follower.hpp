#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "afesim/video_timing.hpp"

#include "testbenches/measure/pin_frames.hpp"

namespace afesim {

/// Files one converter's samples under the pixels that a raster showed as they were taken.
class raster_follower {
 public:
  /// The converter takes every `stride`th pixel, and `passes` frames of the raster make one.
  raster_follower(video_timing timing, double start_s, unsigned stride = 1, unsigned passes = 1)
      : timing_(std::move(timing)), start_s_(start_s), stride_(stride), passes_(passes) {}

  /// `bits` is `frame_buffer::missing` for a word that did not reach the pins.
  void take(pin_frames& pins, double sample_s, std::uint32_t bits, ticks launch) {
    // A sample right on a pixel's start still sees the pixel before.
    const double position = (sample_s - start_s_) * timing_.pixel_hz - 1e-6;
    if (position < 0) return;
    const auto pixel = static_cast<std::int64_t>(position);
    const std::int64_t step = pixel - std::exchange(last_pixel_, pixel);
    // With a clock slower than the pixels, a sample also stands for those that were skipped.
    const bool fills = stride_ == 1 && step > 1 && step < timing_.h.total();
    for (std::int64_t each = fills ? pixel - step + 1 : pixel; each <= pixel; ++each) {
      if (each < line_start_ || each >= line_start_ + timing_.h.total())
        enter_line(pins, each, launch);
      const auto column = static_cast<unsigned>(each - line_start_) - timing_.h.first_active();
      if (!row_ || column >= timing_.h.active) continue;
      if (step != stride_) frame_->slips[*row_] = true;
      if (bits != frame_buffer::missing) frame_->pixels.store(*row_, column, bits, launch);
    }
  }

  /// Call it before each batch of samples, as another converter may have opened a frame.
  void resume() { line_start_ = -std::int64_t{timing_.h.total()}; }

 private:
  void enter_line(pin_frames& pins, std::int64_t pixel, ticks launch) {
    const std::int64_t line = pixel / timing_.h.total();
    line_start_ = line * timing_.h.total();
    row_ = timing_.row_of_line(static_cast<unsigned>(line % timing_.v.total()));
    if (row_) frame_ = &pins.numbered(line / timing_.v.total() / passes_, launch);
  }

  video_timing timing_;
  double start_s_;
  unsigned stride_, passes_;
  std::int64_t last_pixel_ = 0, line_start_ = 0;
  std::optional<unsigned> row_;
  pin_frames::frame* frame_ = nullptr;
};

}  // namespace afesim
