#pragma once

#include <cstdint>
#include <limits>

#include <systemc>

#include "models/core/batch.hpp"

namespace afesim {

/// Kernel time, in units of the time resolution.
using ticks = std::uint64_t;
inline constexpr ticks never = std::numeric_limits<ticks>::max();

/// The sum, or `never` if that is past the end of time.
constexpr ticks later(ticks time, ticks delay) {
  return delay < never - time ? time + delay : never;
}

/// Converts between the physics' seconds and the kernel's ticks, at whatever resolution it has.
class timebase {
 public:
  timebase()
      : ticks_per_s_(static_cast<double>(sc_core::sc_time(1, sc_core::SC_SEC).value())),
        tick_s_(1 / ticks_per_s_) {}

  static ticks now() {
    // sc_time_stamp() is a call into the library, which every clock edge would make several times.
    const sc_core::sc_simcontext* kernel = sc_core::sc_curr_simcontext;
    return kernel == nullptr ? 0 : kernel->time_stamp().value();
  }
  /// The clock edges before this time have happened. An edge at the present time has happened once
  /// `deltas` delta cycles are over.
  static ticks happened_before(std::uint64_t deltas) {
    return now() + (sc_core::sc_delta_count_at_current_time() >= deltas ? 1 : 0);
  }
  double now_s() const { return seconds(now()); }
  double tick_s() const { return tick_s_; }
  double seconds(ticks time) const { return static_cast<double>(time) / ticks_per_s_; }

  /// The nearest tick; `never` for a time that the kernel cannot reach.
  ticks nearest(double time_s) const { return round_down(time_s * ticks_per_s_ + 0.5); }

  /// The nearest ticks to a batch of ascending times plus a delay.
  void nearest(const double* times_s, std::size_t count, double delay_s, ticks* times) const {
    round_down(count, times,
               [=, per_s = ticks_per_s_, rounding = delay_s * ticks_per_s_ + 0.5](std::size_t i) {
                 return times_s[i] * per_s + rounding;
               });
  }
  /// For a batch of ascending times. It multiplies for speed, so the last bit may differ from
  /// seconds() of one time.
  void seconds(const ticks* times, std::size_t count, double* times_s) const {
    const double tick = tick_s_;
    if (times[count - 1] < static_cast<ticks>(whole_limit))
      return for_each_sample(count,
                             [=](std::size_t i) { times_s[i] = as_double(times[i]) * tick; });
    for (std::size_t i = 0; i < count; ++i) times_s[i] = static_cast<double>(times[i]) * tick;
  }
  /// Rounds each of in_ticks(i) down. They ascend from 0.
  template <class InTicks>
  static void round_down(std::size_t count, ticks* times, const InTicks& in_ticks) {
    if (in_ticks(count - 1) < whole_limit - 1)
      return for_each_sample(count, [=](std::size_t i) { times[i] = rounded_down(in_ticks(i)); });
    for (std::size_t i = 0; i < count; ++i) times[i] = round_down(in_ticks(i));
  }

  ticks first_at_or_after(double time_s) const {
    const ticks time = nearest(time_s);
    return time != never && seconds(time) < time_s ? time + 1 : time;
  }

  /// Fires an event at an absolute time, unless it is already due earlier.
  static void notify_at(sc_core::sc_event& event, ticks time) {
    if (time == never) return;
    const ticks present = now();
    event.notify(sc_core::sc_time::from_value(time > present ? time - present : 0));
  }

  /// Suspends a thread until an absolute time, if that is still to come.
  void wait_until(double time_s) const {
    const ticks time = nearest(time_s);
    if (time > now()) sc_core::wait(sc_core::sc_time::from_value(time - now()));
  }

 private:
  static ticks round_down(double count) {
    if (!(count < 9e18)) return never;
    return count > 0 ? static_cast<ticks>(static_cast<std::int64_t>(count)) : 0;
  }

  double ticks_per_s_;
  double tick_s_;
};

}  // namespace afesim
