#pragma once

#include <vector>

#include "afesim/video_timing.hpp"

namespace afesim {

/// From the start of its line.
struct sync_pulse {
  double start = 0, width = 0;
  bool is_tri_level = false;  ///< on the video it is positive, and follows a negative one as wide
};

/// Half-lines from the start of the latest vertical sync.
inline unsigned half_lines_into_field(const video_timing& timing, unsigned half_line) {
  return half_line % (timing.interlaced ? timing.v.total() : 2 * timing.v.total());
}
inline unsigned half_lines_of_vsync(const video_timing& timing) {
  return timing.interlaced ? timing.v.sync : 2 * timing.v.sync;
}
inline bool vsync_is_active(const video_timing& timing, unsigned half_line) {
  return half_lines_into_field(timing, half_line) < half_lines_of_vsync(timing);
}
inline unsigned broad_pulses_of(const video_timing& timing) {
  return timing.equalising_pulses != 0 ? timing.equalising_pulses : half_lines_of_vsync(timing);
}

/// One line of composite sync, in the unit in which half a line and a line sync are given. Broad
/// pulses come at twice the line rate. HD's follow SMPTE 274 and 296.
std::vector<sync_pulse> composite_pulses(const video_timing& timing, unsigned line,
                                         double half_line, double line_sync);

/// The whole lines before and after the vertical sync in which composite sync has extra pulses.
struct stray_lines {
  unsigned before = 0, after = 0;
};
stray_lines stray_lines_of(const video_timing& timing);

}  // namespace afesim
