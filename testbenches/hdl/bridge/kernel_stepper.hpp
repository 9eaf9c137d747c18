#pragma once

#include <algorithm>
#include <vector>

#include <systemc>

#include "models/core/pixel_timer.hpp"

namespace afesim::hdl {

/// Runs the SystemC kernel to the end of a time step, for a simulator that owns the time.
class kernel_stepper {
 public:
  /// Elaborates, and runs the first delta cycle.
  void start() { sc_core::sc_start(sc_core::SC_ZERO_TIME); }

  /// Call it before start(), if no process listens to the chips' pixel-rate outputs but a tracer's.
  /// The kernel then has nothing to do at most clock edges.
  void take_over_pixel_timers(
      const std::vector<sc_core::sc_object*>& objects = sc_core::sc_get_top_level_objects()) {
    for (sc_core::sc_object* each : objects) {
      if (auto* timer = dynamic_cast<pixel_timer*>(each)) timers_.emplace_back(timer)->take_over();
      take_over_pixel_timers(each->get_child_objects());
    }
  }

  static bool has_stopped() { return sc_core::sc_get_status() == sc_core::SC_STOPPED; }

  /// Returns the time of the next activity after that, or `never`.
  ticks run_to(ticks time) {
    do {
      // Any of the kernel's processes may set a timer.
      const ticks now = timebase::now(), until = timers_.empty() ? time : std::min(time, next_);
      // This stops before the processes that are due then.
      if (until > now) sc_core::sc_start(sc_core::sc_time::from_value(until - now));
      next_ = finish_time_step(until > now && until == next_in_kernel_);
    } while (timebase::now() < time && !has_stopped());
    return next_;
  }

 private:
  ticks finish_time_step(bool kernel_is_due) {
    const ticks now = timebase::now();
    for (; !has_stopped(); kernel_is_due = false) {
      const ticks next_timer = fire_timers(now);
      const ticks idle = kernel_is_due ? 0 : sc_core::sc_time_to_pending_activity().value();
      if (idle != 0) return std::min(next_timer, next_in_kernel_ = later(now, idle));
      sc_core::sc_start(sc_core::SC_ZERO_TIME);  // one delta cycle
    }
    return never;
  }

  /// Returns when the next is due.
  ticks fire_timers(ticks now) const {
    for (;;) {
      bool has_fired = false;
      ticks next = never;
      for (pixel_timer* each : timers_) {
        if (each->due() <= now) each->fire(), has_fired = true;
        next = std::min(next, each->due());
      }
      if (!has_fired) return next;
    }
  }

  std::vector<pixel_timer*> timers_;
  ticks next_ = 0, next_in_kernel_ = 0;
};

}  // namespace afesim::hdl
