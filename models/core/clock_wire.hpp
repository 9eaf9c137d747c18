#pragma once

#include <functional>
#include <vector>

#include <systemc>

#include "models/core/timebase.hpp"

namespace afesim {

/// Joins one chip's clock output to clock inputs, on a board at the stream level. It carries the
/// edges in batches, some time after they have happened: its value never changes, and it has no
/// events. So every chip on it must work behind its clock.
class clock_wire : public sc_core::sc_signal<bool> {
 public:
  /// The levels after the edges alternate, from `level` on.
  using reader = std::function<void(const ticks* times, std::size_t count, bool level)>;

  explicit clock_wire(const char* name) : sc_signal(name) {}

  /// Null if the port is bound to something else.
  static clock_wire* on(sc_core::sc_port_base& port) {
    return dynamic_cast<clock_wire*>(port.get_interface());
  }

  /// Makes the driver pass on every edge that has happened.
  std::function<void()> catch_up = [] {};
  std::vector<reader> readers;

  void pass(const ticks* times, std::size_t count, bool level) const {
    for (const reader& each : readers) each(times, count, level);
  }
};

}  // namespace afesim
