#pragma once

#include <cstdint>

#include <systemc>
#include <tlm>

#include "afesim/bus_master.hpp"

namespace afesim {

/// On a payload for the I²C master: send no STOP, so that the next transfer opens with a repeated
/// START.
struct i2c_keep_bus : tlm::tlm_extension<i2c_keep_bus> {
  tlm_extension_base* clone() const override { return new i2c_keep_bus; }
  void copy_from(const tlm_extension_base& /*other*/) override {}
};

/// Turns each TLM transaction into one I²C transfer. The payload's address is the device's 7-bit
/// address, and its enabled bytes are what follows the address byte on the wire. No ACK for the
/// address is an address error; no ACK for a data byte is a generic error.
class i2c_master : public bus_master {
 public:
  sc_core::sc_out<bool> scl{"scl"};
  sc_core::sc_in<bool> sda{"sda"};
  sc_core::sc_out<bool> sda_pull{"sda_pull"};

  /// Keeps Standard-mode timing up to 100 kHz, and Fast-mode timing up to 400 kHz.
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
