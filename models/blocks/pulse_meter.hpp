#pragma once

#include <algorithm>
#include <string_view>

#include "afesim/periodic_signal.hpp"

#include "models/core/checker.hpp"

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
    rounded_period_ = time_.first_at_or_after(1 / rate_limit_.max - 0.99 * time_.tick_s());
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
  /// Edges that have gone by. Their levels alternate from `level` on.
  void edges(const ticks* times, std::size_t count, bool level) {
    const auto one_by_one = [&](std::size_t from, std::size_t until) {
      for (std::size_t i = from; i < until; ++i)
        checks_.at(times[i], [&] { edge(times[i], level == (i % 2 == 0)); });
    };
    constexpr std::size_t first_period = 3;
    if (count < 2 * first_period || times[0] == 0 || !all_hold(times, count, level))
      return one_by_one(0, count);
    one_by_one(0, first_period);
    const bool ends_high = level == (count % 2 != 0);
    run_periods_ += (count - first_period + (ends_high ? 1 : 0)) / 2;
    rose_ = times[count - (ends_high ? 1 : 2)];
    fell_ = times[count - (ends_high ? 2 : 1)];
  }
  /// True if no edge of this clock can break a limit, however it is rounded.
  bool passes(const periodic_signal::shape& clock) const {
    const double high = clock.level ? clock.width : 1 - clock.width;
    const auto holds = [&](const span& allowed, double periods) {
      const ticks duration = time_.nearest(periods / clock.hz);
      return duration > 2 && !needs_check(allowed, duration - 2) &&
             !needs_check(allowed, later(duration, 2));
    };
    return holds(high_, high) && holds(low_, 1 - high) && holds(period_, 1);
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

  bool all_hold(const ticks* times, std::size_t count, bool level) const {
    if (checks_.has_sampled_inputs()) return false;
    const auto is_outside = [](const span& allowed, ticks duration) {
      constexpr ticks longest = never / 2;  // so that a difference has a sign
      return (duration - allowed.shortest) | (std::min(allowed.longest, longest) - duration);
    };
    const span rounded{checks_.has_coarse_inputs() ? period_.shortest : rounded_period_,
                       period_.longest};
    return vectorised(
        count, [=, first = level ? high_ : low_, second = level ? low_ : high_, period = rounded] {
          ticks outside = 0;
          for (std::size_t i = 0; i + 2 < count; i += 2) {
            outside |= is_outside(first, times[i + 1] - times[i]) |
                       is_outside(second, times[i + 2] - times[i + 1]);
          }
          for (std::size_t i = 0; i + 2 < count; ++i)
            outside |= is_outside(period, times[i + 2] - times[i]);
          if (count % 2 == 0) outside |= is_outside(first, times[count - 1] - times[count - 2]);
          return outside >> 63 == 0;
        });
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
  ticks rounded_period_ = 0;  // the shortest that a clock at its limit has, once it is rounded
  ticks rose_ = never;
  ticks fell_ = never;
  ticks run_start_ = never;
  std::uint64_t run_periods_ = 0;
};

}  // namespace afesim
