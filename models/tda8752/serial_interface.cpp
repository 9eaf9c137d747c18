#include "models/tda8752/serial_interface.hpp"

#include <optional>

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

namespace {

constexpr unsigned mode_bit = 0x10;
constexpr unsigned subaddress_bits = 0x0f;

std::optional<bool> fast_limits(i2c_limits choice) {
  if (choice == i2c_limits::by_clock_rate) return {};
  return choice == i2c_limits::fast_mode;
}

// Characteristics, 3-wire serial bus. They are given as typical, and taken as the least that works.
shift_slave::protocol three_wire_protocol(const three_wire_format& format) {
  const double clocks = format.ninth_clock ? 18 : 16;
  shift_slave::protocol rules;
  rules.enable_level = format.sen_active_high;
  rules.frame_clocks = {"three_wire_frame", "3-wire frame length", "clocks", clocks, clocks};
  rules.enable_setup = {"three_wire_reset", "time from SEN to the first clock t_rst", "s", 600e-9};
  rules.data_setup = {"three_wire_setup", "3-wire data set-up time t_su", "s", 100e-9};
  rules.data_hold = {"three_wire_hold", "3-wire data hold time t_h", "s", 100e-9};
  return rules;
}

}  // namespace

serial_interface::serial_interface(const sc_core::sc_module_name& name, const parameters& given,
                                   control& registers, checker& checks)
    : component(name),
      sen("sen", !given.three_wire.sen_active_high),
      control_(registers),
      checks_(checks),
      spare_clocks_(given.three_wire.ninth_clock ? 1 : 0),
      i2c_("i2c", *this, checks, given.timing, fast_limits(given.i2c)),
      three_wire_("three_wire", *this, checks, three_wire_protocol(given.three_wire)) {
  i2c_.scl(scl);
  i2c_.sda(sda);
  i2c_.sda_pull(sda_pull);
  three_wire_.enable(sen);
  three_wire_.clock(scl);
  three_wire_.data(sda);
  method("select", {i2c_3w, dis, control_.changed()}, [this] { i2c_.reconsider(); });
}

bool serial_interface::addressed(std::uint8_t address_byte) {
  const unsigned own = base_i2c_address | (add2.read() ? 2 : 0) | (add1.read() ? 1 : 0);
  if (address_byte >> 1 != own) return false;
  if ((address_byte & 1) != 0) {
    checks_.report("i2c_read", [&] {
      return "a read of address " + hex_text(own) + " got no ACK: the registers are write-only";
    });
    return false;
  }
  next_ = expecting::subaddress;
  return true;
}

void serial_interface::received(std::uint8_t byte) {
  switch (next_) {
    case expecting::subaddress:
      take_subaddress(byte);
      break;
    case expecting::single_value:
      next_ = expecting::subaddress;
      control_.write(subaddress_, byte);
      break;
    case expecting::sequence_value:
      if (subaddress_ < reg::count) {
        control_.write(subaddress_++, byte);
      } else {
        checks_.report("i2c_surplus_byte", [&] {
          return "a mode 1 write goes on past its 14 data bytes, so " + hex_text(byte) +
                 " was ignored";
        });
      }
      break;
    case expecting::nothing:
      break;
  }
}

void serial_interface::take_subaddress(std::uint8_t byte) {
  subaddress_ = byte & subaddress_bits;
  if ((byte & mode_bit) == 0) {
    next_ = expecting::single_value;
  } else if (subaddress_ == subaddress_bits) {
    next_ = expecting::sequence_value;
    subaddress_ = 0;
  } else {
    next_ = expecting::nothing;
    checks_.report("subaddress", [&] {
      return "subaddress " + hex_text(byte) +
             " has the Mode bit, but mode 1 opens only with xxx1 1111; the rest of the transfer "
             "was ignored";
    });
  }
}

void serial_interface::loaded(std::uint32_t frame) {
  const std::uint32_t data_group = frame >> spare_clocks_;
  const std::uint32_t address_group = data_group >> (8 + spare_clocks_);
  control_.write(address_group & subaddress_bits, static_cast<std::uint8_t>(data_group));
}

}  // namespace afesim::tda8752
