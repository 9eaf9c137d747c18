#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "models/core/timebase.hpp"
#include "stimuli/sources/line_times.hpp"

namespace afesim {

/// Calls visit(half-line of the frame) `lead` lines before each half-line starts, for ever.
/// lines_now() gives the line_times in use. Call it from a thread.
template <class LinesNow, class Visit>
void follow_half_lines(LinesNow lines_now, double lead, Visit visit) {
  const timebase time;
  for (;;) {
    const std::shared_ptr<const line_times> lines = lines_now();
    const double line_s = 1 / lines->timing().line_hz();
    const double at_s = time.now_s() + lead * line_s + time.tick_s();
    const std::int64_t line = lines->line_at(at_s);
    const double next_s = lines->time_of(line + 1), middle_s = (lines->time_of(line) + next_s) / 2;
    const bool is_second = at_s >= middle_s;
    visit(2 * lines->place_of(line) + (is_second ? 1 : 0));
    time.wait_until(std::max((is_second ? next_s : middle_s) - lead * line_s,
                             time.now_s() + 2 * time.tick_s()));
  }
}

}  // namespace afesim
