#pragma once

#include <functional>
#include <optional>

#include "afesim/pins.hpp"

#include "models/core/checker.hpp"

namespace afesim {

/// Holds the edges of a clock or pulse against limits on its widths and its rate.
class pulse_meter {
 public:
  struct limits {
    std::optional<limit> high;
    std::optional<limit> low;
    std::optional<limit> rate;
  };

  pulse_meter(checker& checks, const limits& allowed);

  void edge(ticks time, bool level) {
    if (time == 0) return;  // an initial level
    if (level) {
      if (fell_ != never && !low_.holds(time - fell_))
        checks_.check_duration(*allowed_.low, time - fell_, time_.seconds(time));
      if (rose_ != never && !period_.holds(time - rose_))
        checks_.check_rate(*allowed_.rate, time - rose_, time_.seconds(time));
      rose_ = time;
    } else {
      if (rose_ != never && !high_.holds(time - rose_))
        checks_.check_duration(*allowed_.high, time - rose_, time_.seconds(time));
      fell_ = time;
    }
  }
  void forget() { rose_ = fell_ = never; }
  /// A pulse that never ends can still be too long.
  void judge_open_pulse();

 private:
  /// Durations that need no closer look.
  struct span {
    ticks shortest = 0, longest = never;
    bool holds(ticks duration) const { return duration >= shortest && duration <= longest; }
  };

  checker& checks_;
  limits allowed_;
  timebase time_;
  span high_, low_, period_;
  ticks rose_ = never;
  ticks fell_ = never;
};

/// A pulse_meter on a pin.
class pulse_check : public component {
 public:
  input<bool> in{"in"};

  /// The limits hold only while `applies` says so.
  pulse_check(const sc_core::sc_module_name& name, checker& checks,
              const pulse_meter::limits& allowed, std::function<bool()> applies);

 private:
  void end_of_simulation() override;

  pulse_meter meter_;
  std::function<bool()> applies_;
};

}  // namespace afesim
