#pragma once

#include <systemc>

#include "models/core/timebase.hpp"

namespace afesim::hdl {

/// Runs the SystemC kernel to the end of a time step, for a simulator that owns the time.
class kernel_stepper {
 public:
  /// Elaborates, and runs the first delta cycle.
  void start() { sc_core::sc_start(sc_core::SC_ZERO_TIME); }

  static bool has_stopped() { return sc_core::sc_get_status() == sc_core::SC_STOPPED; }

  /// Returns the time of the next activity after that, or `never`.
  ticks run_to(ticks time) {
    // This one stops before the processes that are due then, and each of the others runs a delta
    // cycle.
    const bool moves_on = time > timebase::now();
    if (moves_on) sc_core::sc_start(sc_core::sc_time::from_value(time - timebase::now()));
    for (bool is_due = moves_on && time == next_activity_; !has_stopped(); is_due = false) {
      const ticks idle = is_due ? 0 : sc_core::sc_time_to_pending_activity().value();
      if (idle != 0) return next_activity_ = later(timebase::now(), idle);
      sc_core::sc_start(sc_core::SC_ZERO_TIME);
    }
    return never;
  }

 private:
  ticks next_activity_ = 0;
};

}  // namespace afesim::hdl
