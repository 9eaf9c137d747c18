#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "afesim/video_timing.hpp"

#include "models/core/noise.hpp"

namespace afesim {

/// When each line of a source starts. Lines count on through the frames, from 0 at `start_s`, and
/// are all equally long unless a subclass says otherwise.
class line_times {
 public:
  line_times(video_timing timing, double start_s)
      : timing_(std::move(timing)), start_s_(start_s), pixel_s_(1 / timing_.pixel_hz) {}
  virtual ~line_times() = default;

  const video_timing& timing() const { return timing_; }
  virtual bool is_even() const { return true; }
  /// How much later a line starts than it would among even ones.
  virtual double shift_s(std::int64_t /*line*/) const { return 0; }
  /// The last line that has begun by this time. It is negative before the first.
  virtual std::int64_t line_at(double time_s) const {
    return line_near(time_s, 1 / timing_.line_hz());
  }

  double even_time_of(std::int64_t line, double pixel = 0) const {
    return start_s_ + (static_cast<double>(line * timing_.h.total()) + pixel) * pixel_s_;
  }
  double time_of(std::int64_t line, double pixel = 0) const {
    return even_time_of(line, pixel) + shift_s(line);
  }
  double frame_start_s(std::int64_t frame) const { return time_of(frame * timing_.v.total()); }
  /// The last frame that has begun by this time; -1 before the first.
  std::int64_t frame_at(double time_s) const {
    const std::int64_t line = line_at(time_s);
    return line < 0 ? -1 : line / timing_.v.total();
  }
  /// Counted from the start of its frame.
  unsigned place_of(std::int64_t line) const {
    const std::int64_t total = timing_.v.total();
    return static_cast<unsigned>((line % total + total) % total);
  }

 protected:
  std::int64_t line_near(double time_s, double mean_line_s) const;

 private:
  video_timing timing_;
  double start_s_, pixel_s_;
};

/// The lines of a console or a tape: some are short or long, and each may jitter.
class uneven_lines : public line_times {
 public:
  struct odd_line {
    unsigned line = 0;
    double extra_s = 0;                 ///< negative for a short one
    std::optional<std::int64_t> frame;  ///< every frame unless given
  };

  /// Throws input_error if a line would lose or gain more than half its length.
  uneven_lines(video_timing timing, double start_s, std::vector<odd_line> odd_lines,
               double jitter_s = 0, std::uint64_t seed = 1);

  bool is_even() const override { return odd_lines_.empty() && jitter_s_ == 0; }
  double shift_s(std::int64_t line) const override;
  std::int64_t line_at(double time_s) const override { return line_near(time_s, mean_line_s_); }

 private:
  std::vector<odd_line> odd_lines_;
  double jitter_s_, mean_line_s_;
  noise jitter_;
};

}  // namespace afesim
