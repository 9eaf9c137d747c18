#pragma once

#include <memory>
#include <vector>

#include <systemc>

namespace afesim {

/// A wire with a pull-up: high unless a driver pulls it low.
///
///     chip.sda(bus.line);
///     chip.sda_pull(bus.new_driver());
class open_drain_bus : public sc_core::sc_module {
 public:
  /// Creates a wire with no drivers.
  explicit open_drain_bus(const sc_core::sc_module_name& name);

  /// The level on the wire. Bind inputs to it, and do not write it.
  sc_core::sc_signal<bool> line{"line", true};

  /// Adds a driver: a signal that pulls the line low while it is true. Call it during elaboration.
  sc_core::sc_signal<bool>& new_driver(bool pulls_at_start = false);

 private:
  void resolve();

  std::vector<std::unique_ptr<sc_core::sc_signal<bool>>> drivers_;
  sc_core::sc_port<sc_core::sc_signal_in_if<bool>, 0, sc_core::SC_ZERO_OR_MORE_BOUND> pulls_{
      "pulls"};
};

}  // namespace afesim
