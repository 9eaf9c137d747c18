#pragma once

#include <array>
#include <cstdint>

#include "afesim/tlc5733a.hpp"

#include "models/core/write_tap.hpp"
#include "tlm/src/register_target.hpp"

namespace afesim::tlc5733a {

/// A latch on the board, for a processor to set the straps with. A pin that is bound is not on it.
class strap_latch : public sc_core::sc_module, public register_bank {
 public:
  strap_latch(const sc_core::sc_module_name& name, chip& device);

  unsigned byte_count() const override { return 1; }
  void write(unsigned address, std::uint8_t value) override;
  std::uint8_t peek(unsigned /*address*/) const override { return value_; }

  std::uint8_t pin_levels() const;

 private:
  void drive();

  std::array<input<bool>*, 7> pins_;  // in the order of the `strap` bits
  std::uint8_t value_ = 0;
  sc_core::sc_event written_;
  write_tap tap_;
};

}  // namespace afesim::tlc5733a
