#pragma once

#include <cstdint>
#include <deque>
#include <functional>

#include "stimuli/sources/line_times.hpp"

namespace afesim {

/// The lines of a recording, from its sliced sync. A flywheel counts through missing pulses, and
/// each vertical sync sets the count, which only ever jumps forward.
class recorded_lines : public line_times {
 public:
  /// `read_to` must give this the pulses up to a time.
  recorded_lines(video_timing timing, double line_s, std::function<void(double time_s)> read_to);

  void take(double start_s, double width_s);
  double last_sync_s() const { return last_sync_s_; }
  bool has_begun() const { return !lines_.empty(); }
  /// Until this is called, the first vertical sync numbers the lines before it too.
  void fix_numbers() { may_renumber_ = false; }
  void forget_before(double time_s);

  bool is_even() const override { return false; }
  double shift_s(std::int64_t line) const override;
  std::int64_t line_at(double time_s) const override;

 private:
  struct numbered {
    std::int64_t line;
    double start_s;
  };

  void seat(unsigned place);

  double line_s_;
  std::function<void(double)> read_to_;
  std::deque<numbered> lines_;
  double last_broad_s_ = -1, last_sync_s_ = 0;
  unsigned missed_ = 0;
  bool may_renumber_ = true;
};

}  // namespace afesim
