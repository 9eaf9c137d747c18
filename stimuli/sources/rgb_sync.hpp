#pragma once

// The sync of an rgb_source: its pulses, its tips on the video, and the separator that slices them.

#include <cstdint>
#include <vector>

#include "afesim/rgb_source.hpp"

#include "stimuli/sources/composite_sync.hpp"
#include "stimuli/sources/line_times.hpp"

namespace afesim {

/// 300 mV beside a white of 700.
inline double sync_depth_v(const rgb_source::parameters& given) {
  return given.amplitude_v * 3 / 7;
}

/// The pulses of each line, with their faults, in pixels.
struct sync_pattern {
  const line_times& lines;
  const rgb_source::parameters& given;
  std::int64_t first_frame = 0;  ///< of the source, when these lines began

  std::vector<sync_pulse> pulses_of(std::int64_t line) const;
};

/// What the sync adds to green.
class sync_tips : public waveform {
 public:
  explicit sync_tips(const sync_pattern& pattern) : pattern_(pattern) {}

  piece piece_at(double time_s) const override;
  void add_to(const sampling& request, float* volts) const;
  /// Over the first frame.
  double mean_v() const;

 private:
  struct step {
    double time_s, volts;
  };
  std::vector<step> steps_of(std::int64_t line) const;

  sync_pattern pattern_;
  // Of the latest line.
  mutable double from_s_ = 0, to_s_ = 0;
  mutable std::vector<step> steps_;
};

/// How the sync reaches the logic pins.
struct sync_lags {
  double leading_s = 0, trailing_s = 0;
  double jitter_s = 0;   ///< RMS, from the noise on the slope
  bool is_found = true;  ///< false if the tip never crosses the separator's threshold
};
sync_lags sync_lags_of(const video_timing& timing, const rgb_source::parameters& given);

}  // namespace afesim
