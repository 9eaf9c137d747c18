#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "afesim/hdl.h"

#include "testbenches/boards/parts.hpp"

namespace afesim::hdl {

/// One port of a chip's HDL module.
struct port {
  std::string name;
  afesim_pin_kind kind;
  std::string role;
  unsigned width = 1;
  std::optional<chip_pin> pin = {};  ///< none for the source's ports and the count of violations
  std::function<bool()> matters = {};

  bool is_input() const { return kind <= AFESIM_OPEN_DRAIN; }
};

/// The chip's pins, then its source's, then `violations`.
inline std::vector<port> ports_of(const part& chosen, loose_chip& chip) {
  std::vector<port> ports;
  const sc_core::sc_port_base* pull_down = nullptr;
  for (const pin_group& group : chip.pins()) {
    for (const chip_pin& pin : group.pins) {
      if (pin.port == pull_down) continue;
      afesim_pin_kind kind = pin.is_input ? AFESIM_LOGIC_INPUT : AFESIM_LOGIC_OUTPUT;
      if (pin.carries == chip_pin::kind::three_state) kind = AFESIM_DATA_OUTPUT;
      if (pin.carries == chip_pin::kind::analog) {
        kind = pin.is_input ? AFESIM_ANALOG_INPUT : AFESIM_ANALOG_OUTPUT;
      }
      if (pin.pull != nullptr) {
        kind = AFESIM_OPEN_DRAIN;
        pull_down = pin.pull;
      }
      ports.push_back(
          {pin.port->basename(), kind, std::string(group.role), pin.width, pin, group.matters});
    }
  }
  for (const source_pin& pin : chosen.source_pins) {
    ports.push_back({"source_" + pin.name, pin.is_input ? AFESIM_LOGIC_INPUT : AFESIM_LOGIC_OUTPUT,
                     "with SCENARIO, " + pin.role});
  }
  ports.push_back({"violations", AFESIM_LOGIC_OUTPUT, "how many there have been", 32});
  return ports;
}

}  // namespace afesim::hdl
