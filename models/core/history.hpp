#pragma once

#include <cstddef>
#include <deque>
#include <stdexcept>
#include <string>

#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"

namespace afesim {

/// The latest of some events, the oldest first. A chip keeps these only as evidence: it is read in
/// the search for causes, and changes nothing that the chip does.
template <class Event, std::size_t Kept>
class history : private std::deque<Event> {
  using events = std::deque<Event>;

 public:
  void add(const Event& event) {
    if (size() == Kept) events::pop_front();
    events::push_back(event);
  }

  using events::back, events::begin, events::empty, events::end, events::front, events::size;
  using events::operator[];
};

struct logged_edge {
  ticks time;
  bool level;
};

/// Enough for three frames of line pulses.
using edge_log = history<logged_edge, 8192>;

/// The edges of an input that moves once a line. The first entries are its initial level.
struct pin_log : edge_log {
  const input<bool>& pin;

  explicit pin_log(input<bool>& watched) : pin(watched) {
    const auto take = [this] { add({timebase::now(), pin.read()}); };
    method(sc_core::sc_gen_unique_name("log_pin"), {watched}, take, first_run::at_start);
  }
};

/// The first child of that type, which the module must have.
template <class Child>
Child& child_of(const sc_core::sc_module& parent) {
  for (sc_core::sc_object* each : parent.get_child_objects()) {
    if (auto* found = dynamic_cast<Child*>(each)) return *found;
  }
  throw std::logic_error(std::string(parent.name()) + " lacks one of its blocks");
}

}  // namespace afesim
