#pragma once

#include <cstddef>

#include <systemc>
#include <tlm>

#include "afesim/bus_master.hpp"

namespace afesim {

/// The details of the 3-wire frame that the TDA8752's data sheets do not settle.
struct three_wire_format {
  bool sen_active_high = true;  ///< SEN is high during a frame
  bool ninth_clock = true;      ///< a spare clock after each byte: 18 clocks a frame, not 16
};

/// Turns TLM writes into TDA8752 3-wire frames, one for each enabled byte. The payload's address is
/// 256 × chip + subaddress, and each chip has its own SEN.
class three_wire_master : public bus_master {
 public:
  sc_core::sc_out<bool> scl{"scl"};  ///< the clock; the chip samples on its rising edge
  sc_core::sc_out<bool> sda{"sda"};  ///< the subaddress, then the value, MSB first
  sc_core::sc_vector<sc_core::sc_out<bool>> sen;  ///< one enable for each chip

  /// Set-up and hold are half a period each, so the timing is legal up to 5 MHz. Throws
  /// std::invalid_argument unless `scl_hz` is from 1 Hz to 100 MHz.
  explicit three_wire_master(const sc_core::sc_module_name& name, std::size_t chips = 1,
                             double scl_hz = 1e6, three_wire_format format = {});

 private:
  tlm::tlm_response_status transfer(tlm::tlm_generic_payload& payload) override;
  void send(unsigned byte);
  void clock_bit(bool bit);

  three_wire_format format_;
  sc_core::sc_time half_period_;
};

}  // namespace afesim
