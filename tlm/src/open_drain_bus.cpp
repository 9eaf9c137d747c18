#include "afesim/open_drain_bus.hpp"

#include <algorithm>

namespace afesim {

open_drain_bus::open_drain_bus(const sc_core::sc_module_name& name) : sc_module(name) {
  sc_core::sc_spawn_options method;
  method.spawn_method();
  method.set_sensitivity(&pulls_);
  sc_core::sc_spawn([this] { resolve(); }, "resolve", &method);
}

sc_core::sc_signal<bool>& open_drain_bus::new_driver(bool pulls_at_start) {
  const std::string stem = std::string(basename()) + "_pull";
  drivers_.push_back(std::make_unique<sc_core::sc_signal<bool>>(
      sc_core::sc_gen_unique_name(stem.c_str()), pulls_at_start));
  pulls_.bind(*drivers_.back());
  return *drivers_.back();
}

void open_drain_bus::resolve() {
  line.write(std::none_of(drivers_.begin(), drivers_.end(),
                          [](const auto& driver) { return driver->read(); }));
}

}  // namespace afesim
