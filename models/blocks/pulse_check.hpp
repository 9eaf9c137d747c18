#pragma once

#include <functional>
#include <string_view>
#include <utility>

#include "afesim/pins.hpp"

#include "models/core/checker.hpp"
#include "models/core/process.hpp"

namespace afesim {

/// Holds the edges of a clock or pulse against limits on its widths and its rate.
class pulse_meter {
 public:
  /// The checks on the high time, the low time and the rate. An empty name is no check.
  struct rules {
    std::string_view high, low = {}, rate = {};
  };

  pulse_meter(checker& checks, const rules& names) : checks_(checks) {
    if (!names.high.empty()) high_limit_ = checks.limit_of(names.high);
    if (!names.low.empty()) low_limit_ = checks.limit_of(names.low);
    if (!names.rate.empty()) rate_limit_ = checks.limit_of(names.rate);
    high_ = {time_.nearest(high_limit_.min), time_.nearest(high_limit_.max)};
    low_ = {time_.nearest(low_limit_.min), time_.nearest(low_limit_.max)};
    period_ = {time_.nearest(1 / rate_limit_.max),
               rate_limit_.min > 0 ? time_.nearest(1 / rate_limit_.min) : never};
  }

  void edge(ticks time, bool level) {
    if (time == 0) return;  // an initial level
    if (level) {
      if (fell_ != never && needs_check(low_, time - fell_))
        checks_.check_duration(low_limit_, time - fell_);
      ++run_periods_;
      if (rose_ != never && needs_check(period_, time - rose_)) check_rate(time);
      rose_ = time;
    } else {
      if (rose_ != never && needs_check(high_, time - rose_))
        checks_.check_duration(high_limit_, time - rose_);
      fell_ = time;
    }
  }
  void forget() { rose_ = fell_ = run_start_ = never; }

  /// A pulse that never ends can still be too long.
  void judge_open_pulse() {
    limit longest = high_limit_;
    longest.min = 0;
    checks_.check_duration(longest, timebase::now() - (rose_ == never ? 0 : rose_));
  }

 private:
  /// The limits in ticks, for a quick first test.
  struct span {
    ticks shortest = 0, longest = never;
    bool holds(ticks duration) const { return duration >= shortest && duration <= longest; }
  };

  bool needs_check(const span& allowed, ticks duration) const {
    return !allowed.holds(duration) ||
           (checks_.has_sampled_inputs() && (allowed.shortest != 0 || allowed.longest != never));
  }

  // Rounded edges make single periods too short. Only a clock that is too fast goes on gaining.
  void check_rate(ticks time) {
    const bool has_gained =
        checks_.has_coarse_inputs() && run_start_ != never &&
        time_.seconds(rose_ - run_start_) * rate_limit_.max < static_cast<double>(run_periods_ - 1);
    if (!has_gained) run_start_ = rose_, run_periods_ = 1;
    if (!checks_.check_rate(rate_limit_, time - run_start_, run_periods_)) run_start_ = never;
  }

  checker& checks_;
  limit high_limit_, low_limit_, rate_limit_;
  timebase time_;
  span high_, low_, period_;
  ticks rose_ = never;
  ticks fell_ = never;
  ticks run_start_ = never;
  std::uint64_t run_periods_ = 0;
};

/// A pulse_meter on a pin.
class pulse_check : public component {
 public:
  input<bool> in{"in"};

  /// The limits hold only while `applies` says so.
  pulse_check(const sc_core::sc_module_name& name, checker& checks, const pulse_meter::rules& names,
              std::function<bool()> applies)
      : component(name), meter_(checks, names), applies_(std::move(applies)) {
    method("measure", {in},
           [this] { applies_() ? meter_.edge(timebase::now(), in.read()) : meter_.forget(); });
  }

 private:
  void end_of_simulation() override {
    if (in.read() && applies_()) meter_.judge_open_pulse();
  }

  pulse_meter meter_;
  std::function<bool()> applies_;
};

}  // namespace afesim
