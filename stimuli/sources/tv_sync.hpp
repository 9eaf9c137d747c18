#pragma once

#include <vector>

#include "afesim/tv_source.hpp"

namespace afesim {

/// A low pulse of composite sync, timed from the start of its line.
struct tv_pulse {
  double start_s;
  double width_s;
};

/// One line's pulses with their faults, sorted by start time.
std::vector<tv_pulse> tv_pulses(const video_timing& timing,
                                const std::vector<tv_source::sync_fault>& faults, unsigned frame,
                                unsigned line);

/// Throws input_error for a fault that does not fit the frame or its line.
void check_fault(const video_timing& timing, const tv_source::sync_fault& fault);

}  // namespace afesim
