#pragma once

#include <string>
#include <utility>
#include <vector>

#include "afesim/open_drain_bus.hpp"

#include "models/core/description.hpp"
#include "testbenches/measure/picture_judge.hpp"

namespace afesim {

/// What a built-in board offers to logic from outside. A name is as users write it.
struct board_layout {
  struct device {
    std::string prefix;  ///< of its pins' names: "", "slave." or "source."
    pin_table pins;
    std::vector<std::string> clocks = {};  ///< its pixel clocks; the first launches the data
    bool is_captured_rising = true;        ///< the edge of that at which logic should take them
  };

  std::vector<device> devices;
  std::vector<std::pair<std::string, sc_core::sc_signal<bool>*>> source_signals = {};
  /// Whoever drives the first pin drives the second too, unless that has a driver of its own.
  std::vector<std::pair<std::string, std::string>> joined_pins = {};
};

/// The user's RTL, as a built-in board sees it.
class guest_logic {
 public:
  virtual ~guest_logic() = default;

  /// Binds the inputs that it takes over. Call it before the board wires any. Throws input_error.
  virtual void connect(const board_layout& board) = 0;
  virtual bool drives(const std::string& pin) const = 0;
  /// `pulls` are the bus's other drivers.
  virtual void join_sda(open_drain_bus& bus,
                        const std::vector<sc_core::sc_signal<bool>*>& pulls) = 0;

  virtual bool has_picture() const = 0;
  virtual void send_picture_to(picture_judge& judge) = 0;
  /// True while it asks that no frame be judged yet.
  virtual bool holds() const = 0;
};

/// Binds each of the ports that a guest has not taken over.
template <class Signal, class... Ports>
void wire(Signal& signal, Ports&... ports) {
  ((ports.bind_count() == 0 ? ports(signal) : void()), ...);
}

}  // namespace afesim
