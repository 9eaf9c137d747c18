#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "afesim/video_timing.hpp"

#include "stimuli/sources/tv_sync.hpp"

namespace afesim::tlc5733a {

/// The capture logic's place in the frame, from composite sync and CLK alone. Each intact vertical
/// sync sets it, and it counts clocks in between, so that a faulty line sync cannot tear the
/// picture. For a tape, each line sync sets it too.
class raster_counter {
 public:
  raster_counter(const video_timing& timing, double clock_hz, bool follows_lines)
      : timing_(timing),
        pixels_per_clock_(timing.pixel_hz / clock_hz),
        follows_lines_(follows_lines),
        least_line_sync_s_(line_sync_s(timing) * 3.5 / 4.7),
        least_broad_s_(std::min(15e-6, 0.25 / timing.line_hz())) {}

  /// The level that a rising edge of CLK sees.
  void take(std::int64_t clock, bool sync_n) {
    if (sync_n == sync_n_) return;
    sync_n_ = sync_n;
    if (sync_n) {
      end_pulse(clock - fell_);
    } else {
      fell_ = clock;
    }
  }

  bool has_found_frame() const { return origin_.has_value(); }

  /// The pixel that a clock samples, counted from the frame's start through blanking.
  std::optional<unsigned> pixel_of(std::int64_t clock) const {
    if (!origin_) return {};
    // On average, the sync fell half a clock before it was seen.
    const double pixels = (static_cast<double>(clock - origin_->clock) + 0.5) * pixels_per_clock_;
    return static_cast<unsigned>((origin_->pixel + static_cast<std::int64_t>(pixels)) % frame());
  }
  /// How many clocks are sure to sample one pixel after another, from the one that samples `pixel`.
  std::size_t clocks_in_step(std::int64_t clock, unsigned pixel) const {
    const bool keeps_step = pixels_per_clock_ == 1 && origin_ && clock >= origin_->clock;
    return keeps_step ? static_cast<std::size_t>(frame() - pixel) : 1;
  }

 private:
  struct landmark {
    std::int64_t clock;
    std::int64_t pixel;
  };

  std::int64_t frame() const { return std::int64_t{timing_.h.total()} * timing_.v.total(); }

  void end_pulse(std::int64_t width_clocks) {
    const double width_s = static_cast<double>(width_clocks) * pixels_per_clock_ / timing_.pixel_hz;
    if (width_s < least_line_sync_s_) return;

    const double half_line_clocks = timing_.h.total() / pixels_per_clock_ / 2;
    const auto elapsed = static_cast<double>(fell_ - first_broad_);
    const std::int64_t half_lines = std::llround(elapsed / half_line_clocks);
    // Sampling moves an edge by less than a clock; any more is a fault.
    const bool on_time = std::abs(elapsed - static_cast<double>(half_lines) * half_line_clocks) <
                         (follows_lines_ ? half_line_clocks / 4 : 0.999);

    if (width_s >= least_broad_s_) {
      if (!on_time || half_lines != broad_pulses_) {
        first_broad_ = fell_;
        broad_pulses_ = 0;
      }
      ++broad_pulses_;
    } else if (on_time && broad_pulses_ == broad_pulses_of(timing_)) {
      // The second field's broad pulses start in mid-line.
      const std::int64_t line = (half_lines + (half_lines % 2 == 0 ? 0 : timing_.v.total())) / 2;
      origin_ = {fell_, line * timing_.h.total()};
      broad_pulses_ = 0;
    } else if (const std::optional<unsigned> pixel =
                   follows_lines_ ? pixel_of(fell_) : std::nullopt) {
      const unsigned total = timing_.h.total(), early = total / 8;
      if ((*pixel + early) % total < 2 * early)
        origin_ = {fell_, std::int64_t{(*pixel + early) / total} * total};
    }
  }

  video_timing timing_;
  double pixels_per_clock_;
  bool follows_lines_;
  // Between an equalising pulse's 2.35 µs, a line sync's 4.7 µs and a broad pulse's 27 µs.
  double least_line_sync_s_, least_broad_s_;
  bool sync_n_ = true;
  std::int64_t fell_ = 0;
  std::int64_t first_broad_ = 0;
  unsigned broad_pulses_ = 0;  // in a row, half a line apart
  std::optional<landmark> origin_;
};

}  // namespace afesim::tlc5733a
