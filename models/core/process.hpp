#pragma once

#include <utility>
#include <vector>

#include <systemc>
// Not part of <systemc> before SystemC 3, unless every user defines a macro.
#include <sysc/kernel/sc_dynamic_processes.h>

namespace afesim {

/// What a method is sensitive to: an event, a port or one of its edges.
class trigger {
 public:
  trigger(const sc_core::sc_event& event) : event_(&event) {}
  trigger(sc_core::sc_port_base& port) : port_(&port) {}
  trigger(sc_core::sc_event_finder& edge) : edge_(&edge) {}

  void add_to(sc_core::sc_spawn_options& options) const {
    if (event_ != nullptr) options.set_sensitivity(event_);
    if (port_ != nullptr) options.set_sensitivity(port_);
    if (edge_ != nullptr) options.set_sensitivity(edge_);
  }

 private:
  const sc_core::sc_event* event_ = nullptr;
  sc_core::sc_port_base* port_ = nullptr;
  sc_core::sc_event_finder* edge_ = nullptr;
};

enum class first_run { at_start, when_triggered };

/// SC_METHOD without the macros, which differ between SystemC 2 and 3.
template <class Body>
void method(const char* name, const std::vector<trigger>& triggers, Body body,
            first_run first = first_run::when_triggered) {
  sc_core::sc_spawn_options options;
  options.spawn_method();
  if (first == first_run::when_triggered) options.dont_initialize();
  for (const trigger& each : triggers) each.add_to(options);
  sc_core::sc_spawn(std::move(body), name, &options);
}

template <class Body>
void thread(const char* name, Body body) {
  sc_core::sc_spawn(std::move(body), name);
}

}  // namespace afesim
