#pragma once

#include <stdexcept>
#include <string>

#include <systemc>

namespace afesim {

/// The longest delay that the kernel can still schedule. A longer one wraps round into the past.
inline sc_core::sc_time time_remaining() {
  return sc_core::sc_max_time() - sc_core::sc_time_stamp();
}

/// Thrown by checked_wait(). bus_master turns it into an error response.
struct end_of_time {};

/// sc_start() ends at sc_max_time() without running what is due then, so that is too late as well.
inline void checked_wait(const sc_core::sc_time& delay) {
  if (delay >= time_remaining()) throw end_of_time{};
  sc_core::wait(delay);
}

inline void check_clock_rate(const sc_core::sc_object& master, const char* parameter, double hz) {
  if (hz >= 1 && hz <= 100e6) return;
  throw std::invalid_argument(std::string(master.name()) + ": " + parameter +
                              " must be 1 Hz to 100 MHz");
}

}  // namespace afesim
