#pragma once

#include <vector>

#include "afesim/tv_source.hpp"

#include "stimuli/sources/composite_sync.hpp"

namespace afesim {

video_timing timing_of(const tv_source::parameters& given);
/// 4.7 µs in both standards. A serration is as wide.
double line_sync_s(const video_timing& timing);

/// One line's pulses with their faults, in seconds, sorted by start time.
std::vector<sync_pulse> tv_pulses(const video_timing& timing,
                                  const std::vector<tv_source::sync_fault>& faults, unsigned frame,
                                  unsigned line);

/// Throws input_error for a fault that does not fit the frame or its line.
void check_fault(const video_timing& timing, const tv_source::sync_fault& fault);

}  // namespace afesim
