#pragma once

#include <cstdint>

#include <systemc>
#include <tlm>

#include "afesim/bus_master.hpp"

namespace afesim {

/// A payload extension that tells the i2c_master to send no STOP, so that the next transfer begins
/// with a repeated START.
struct i2c_keep_bus : tlm::tlm_extension<i2c_keep_bus> {
  /// Returns a new extension; it has no data.
  tlm_extension_base* clone() const override { return new i2c_keep_bus; }
  /// Does nothing, as the extension has no data.
  void copy_from(const tlm_extension_base& /*other*/) override {}
};

/// Turns each TLM transaction into one I²C transfer.
///
/// The payload's address is the device's 7-bit address, and its enabled bytes follow the address
/// byte on the wire. A NACK of the address gives TLM_ADDRESS_ERROR_RESPONSE, and a NACK of a data
/// byte gives TLM_GENERIC_ERROR_RESPONSE.
class i2c_master : public bus_master {
 public:
  sc_core::sc_out<bool> scl{"scl"};            ///< the clock; clock stretching is not supported
  sc_core::sc_in<bool> sda{"sda"};             ///< the level on the data line
  sc_core::sc_out<bool> sda_pull{"sda_pull"};  ///< true pulls SDA low; see open_drain_bus

  /// Meets Standard-mode timing up to 100 kHz, and Fast-mode timing up to 400 kHz. Throws
  /// std::invalid_argument unless `scl_hz` is from 1 Hz to 100 MHz.
  explicit i2c_master(const sc_core::sc_module_name& name, double scl_hz = 100e3);

 private:
  tlm::tlm_response_status transfer(tlm::tlm_generic_payload& payload) override;
  tlm::tlm_response_status exchange_bytes(tlm::tlm_generic_payload& payload);
  void start();
  void stop();
  void raise_clock_with(bool bit);
  bool clock_bit(bool bit);
  bool send(std::uint8_t byte);
  std::uint8_t receive(bool acknowledge);

  sc_core::sc_time half_low_;
  sc_core::sc_time high_;
  bool holds_bus_ = false;
};

}  // namespace afesim
