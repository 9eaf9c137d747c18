#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include <systemc>

namespace afesim {

/// Kernel time, in units of the time resolution.
using ticks = std::uint64_t;
inline constexpr ticks never = std::numeric_limits<ticks>::max();

/// Converts between the physics' seconds and the kernel's ticks, at whatever resolution it has.
class timebase {
 public:
  timebase() : ticks_per_s_(static_cast<double>(sc_core::sc_time(1, sc_core::SC_SEC).value())) {}

  static ticks now() { return sc_core::sc_time_stamp().value(); }
  double now_s() const { return seconds(now()); }
  double tick_s() const { return 1 / ticks_per_s_; }
  double seconds(ticks time) const { return static_cast<double>(time) / ticks_per_s_; }

  /// The nearest tick; `never` for a time that the kernel cannot reach.
  ticks nearest(double time_s) const {
    const double count = std::floor(time_s * ticks_per_s_ + 0.5);
    if (!(count < 9e18)) return never;
    return count > 0 ? static_cast<ticks>(static_cast<std::int64_t>(count)) : 0;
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
  double ticks_per_s_;
};

}  // namespace afesim
