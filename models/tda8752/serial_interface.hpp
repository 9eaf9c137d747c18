#pragma once

#include <cstdint>

#include "afesim/tda8752.hpp"

#include "models/blocks/i2c_slave.hpp"
#include "models/blocks/shift_slave.hpp"
#include "models/tda8752/control.hpp"

namespace afesim::tda8752 {

/// Turns I²C transfers and 3-wire frames into register writes.
class serial_interface : public component, private i2c_device, private shift_device {
 public:
  input<bool> i2c_3w{"i2c_3w", true}, add1{"add1"}, add2{"add2"}, dis{"dis"};
  input<bool> sen;
  input<bool> scl{"scl", true}, sda{"sda", true};
  output<bool> sda_pull{"sda_pull"};

  serial_interface(const sc_core::sc_module_name& name, const parameters& given, control& registers,
                   checker& checks);

  std::uint64_t acknowledges() const { return i2c_.acknowledges(); }

 private:
  enum class expecting { subaddress, single_value, sequence_value, nothing };

  bool is_enabled() const { return !dis.read() && control_.accepts_writes(); }
  bool listens_to_i2c() const override { return is_enabled() && i2c_3w.read(); }
  bool listens_to_shifts() const override { return is_enabled() && !i2c_3w.read(); }
  bool addressed(std::uint8_t address_byte) override;
  void received(std::uint8_t byte) override;
  void take_subaddress(std::uint8_t byte);
  void loaded(std::uint32_t frame) override;

  control& control_;
  checker& checks_;
  unsigned spare_clocks_;
  i2c_slave i2c_;
  shift_slave three_wire_;
  expecting next_ = expecting::subaddress;
  unsigned subaddress_ = 0;
};

}  // namespace afesim::tda8752
