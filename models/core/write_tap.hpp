#pragma once

#include <functional>

#include <systemc>

namespace afesim {

/// Lets a testbench hear every register write that a chip takes, by whichever bus. A probe would
/// lose all but the last write of a burst.
struct write_tap : sc_core::sc_object {
  write_tap() : sc_object("write_tap") {}

  void operator()(unsigned address, unsigned value) const {
    if (listener) listener(address, value);
  }

  std::function<void(unsigned address, unsigned value)> listener;
};

}  // namespace afesim
