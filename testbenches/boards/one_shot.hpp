#pragma once

#include <functional>

#include <systemc>

#include "models/core/process.hpp"

namespace afesim {

/// A monostable: a pulse of fixed width, a fixed time after an edge. Edges that come before the
/// pulse has ended are ignored.
class one_shot : public sc_core::sc_module {
 public:
  struct setup {
    bool on_rising_edge = true;
    double delay_s = 0;
    double width_s = 0;
  };

  sc_core::sc_in<bool> in{"in"};
  sc_core::sc_signal<bool> out;
  setup timing;
  std::function<bool()> is_inhibited = [] { return false; };

  one_shot(const sc_core::sc_module_name& name, bool pulse_level)
      : sc_module(name), out("out", !pulse_level) {
    thread("fire", [this, pulse_level] {
      for (;;) {
        wait(in.value_changed_event());
        if (in.read() != timing.on_rising_edge || is_inhibited()) continue;
        wait(timing.delay_s, sc_core::SC_SEC);
        out.write(pulse_level);
        wait(timing.width_s, sc_core::SC_SEC);
        out.write(!pulse_level);
      }
    });
  }
};

}  // namespace afesim
