#pragma once

#include <array>
#include <cstdint>

#include "afesim/tlc5733a.hpp"

#include "models/core/path_block.hpp"

namespace afesim::tlc5733a {

/// A latch on the board, for a processor to set the straps with. A pin that is bound is not on it.
class strap_latch : public register_block {
 public:
  strap_latch(const sc_core::sc_module_name& name, clock_engine& engine, chip& device)
      : register_block(name, engine), pins_{&device.mode0, &device.mode1,  &device.nt_pal,
                                            &device.clpen, &device.oe_a_n, &device.oe_b_n,
                                            &device.oe_c_n} {
    // A process of its own, since a signal takes one writer and a socket many. It runs at the start
    // for the sake of a debug write during elaboration.
    method(
        "drive", {changed()}, [this] { drive(); }, first_run::at_start);
  }

  std::uint8_t pin_levels() const {
    unsigned levels = 0;
    for (std::size_t bit = 0; bit < pins_.size(); ++bit)
      levels |= pins_[bit]->read() ? 1U << bit : 0;
    return static_cast<std::uint8_t>(levels);
  }

 private:
  void store(unsigned address, unsigned value) override {
    value_ = value;
    count_write(address, value);
  }

  unsigned stored(unsigned /*address*/) const override { return value_; }

  void drive() {
    for (std::size_t bit = 0; bit < pins_.size(); ++bit) {
      if (!pins_[bit]->rests()) continue;
      auto& rest = dynamic_cast<sc_core::sc_signal<bool>&>(*pins_[bit]->get_interface());
      rest.write((value_ >> bit & 1) != 0);
    }
  }

  std::array<input<bool>*, 7> pins_;  // in the order of the `strap` bits
  unsigned value_ = 0;
};

}  // namespace afesim::tlc5733a
