#include "stimuli/sources/composite_sync.hpp"

#include <algorithm>

namespace afesim {

std::vector<sync_pulse> composite_pulses(const video_timing& timing, unsigned line,
                                         double half_line, double line_sync) {
  const unsigned broad = broad_pulses_of(timing), equalising = timing.equalising_pulses;
  std::vector<sync_pulse> pulses;
  for (const unsigned half : {0U, 1U}) {
    const unsigned place = half_lines_into_field(timing, 2 * line + half);
    const double start = half * half_line;
    // In 576i, this leaves the last row whole, where broadcast video has half of it.
    if (half != 0 && place >= broad && timing.row_of_line(line)) continue;
    if (timing.has_tri_level_sync) {
      const double pixel = line_sync / timing.h.sync;
      if (half != 0 && !(timing.interlaced && place < broad + 2)) continue;
      pulses.push_back({start, line_sync, true});
      if (place >= broad) continue;
      pulses.push_back(timing.interlaced
                           ? sync_pulse{start + 3 * line_sync, 20 * line_sync}
                           : sync_pulse{timing.h.first_active() * pixel, timing.h.active * pixel});
    } else if (place < broad) {
      pulses.push_back({start, std::max(half_line - line_sync, half_line / 4)});
    } else if (place < broad + equalising ||
               half_lines_into_field(timing, 2 * line + half + equalising) < equalising) {
      pulses.push_back({start, line_sync / 2});
    } else if (half == 0) {
      pulses.push_back({0, line_sync});
    }
  }
  return pulses;
}

stray_lines stray_lines_of(const video_timing& timing) {
  if (timing.has_tri_level_sync) return {0, timing.interlaced ? 1U : 0U};
  const unsigned half_lines = broad_pulses_of(timing) + timing.equalising_pulses;
  return {(timing.equalising_pulses + 1) / 2,
          (half_lines - std::min(half_lines, half_lines_of_vsync(timing)) + 1) / 2};
}

}  // namespace afesim
