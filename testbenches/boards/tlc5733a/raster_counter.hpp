#pragma once

#include <cstdint>
#include <optional>

#include "afesim/video_timing.hpp"

namespace afesim::tlc5733a {

/// The capture logic's place in the frame, from composite sync and CLK alone. Each intact vertical
/// sync sets it, and it counts clocks in between, so that a faulty line sync cannot tear the
/// picture.
class raster_counter {
 public:
  raster_counter(const video_timing& timing, double clock_hz);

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
  std::optional<unsigned> pixel_of(std::int64_t clock) const;

 private:
  struct landmark {
    std::int64_t clock;
    std::int64_t pixel;
  };

  void end_pulse(std::int64_t width_clocks);

  video_timing timing_;
  double pixels_per_clock_;
  bool sync_n_ = true;
  std::int64_t fell_ = 0;
  std::int64_t first_broad_ = 0;
  unsigned broad_pulses_ = 0;  // in a row, half a line apart
  std::optional<landmark> origin_;
};

}  // namespace afesim::tlc5733a
