#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stimuli/util/text.hpp"
#include "testbenches/boards/guest_logic.hpp"

namespace afesim::rtl {

/// A pin or a source's signal, that a port can be bound to.
struct net {
  enum class role { other, clock, data };

  std::string name;  ///< "CLP", "slave.R" or "source.vsync"
  sc_core::sc_object* object;
  std::optional<chip_pin> pin = {};
  std::function<bool()> matters = {};
  role use = role::other;
  std::size_t device = 0;

  unsigned width() const { return pin ? pin->width : 1; }
  bool is_input() const { return pin && pin->is_input; }
  bool is_analog() const { return pin && pin->carries == chip_pin::kind::analog; }
  bool is_open_drain() const { return pin && pin->pull != nullptr; }
  /// The name of a port that binds to it by itself.
  std::string port_name() const { return lower_case(replaced(name, ".", "_")); }
};

inline std::vector<net> nets_of(const board_layout& board) {
  std::vector<net> nets;
  const sc_core::sc_port_base* pull_down = nullptr;
  for (std::size_t i = 0; i < board.devices.size(); ++i) {
    const board_layout::device& device = board.devices[i];
    for (const pin_group& group : device.pins) {
      for (const chip_pin& pin : group.pins) {
        if (pin.pull != nullptr) pull_down = pin.pull;
        // All chips are on one SDA.
        if (pin.port == pull_down || (pin.pull != nullptr && i != 0)) continue;
        const std::string name =
            device.prefix == "source." ? pin.port->basename() : upper_case(pin.port->basename());
        net::role use = pin.is_input ? net::role::other : net::role::data;
        if (std::count(device.clocks.begin(), device.clocks.end(), name) != 0)
          use = net::role::clock;
        nets.push_back({device.prefix + name, pin.port, pin, group.matters, use, i});
      }
    }
  }
  for (const auto& [name, signal] : board.source_signals) nets.push_back({name, signal});
  return nets;
}

/// The buses that carry the picture's planes.
inline std::vector<const net*> buses_in(const std::vector<net>& nets) {
  std::vector<const net*> buses;
  for (const net& each : nets) {
    if (each.device == 0 && each.width() > 1) buses.push_back(&each);
  }
  return buses;
}

}  // namespace afesim::rtl
