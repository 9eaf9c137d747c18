#pragma once

#include <systemc>
#include <tlm>

#include "afesim/bus_master.hpp"

namespace afesim::tda8784 {

/// Turns TLM writes into the TDA8784's 13-bit serial words. It is addressed like the chip's own
/// socket: register A is 16 bits, low byte first, at address 2 × A.
class serial_master : public bus_master {
 public:
  sc_core::sc_out<bool> sen{"sen"};      ///< the enable, low during a word
  sc_core::sc_out<bool> sclk{"sclk"};    ///< the clock; the chip samples on its rising edge
  sc_core::sc_out<bool> sdata{"sdata"};  ///< 3 address bits, then 10 data bits, MSB first

  /// Every set-up and hold time is at least half a period. The chip allows 5 MHz. Throws
  /// std::invalid_argument unless `sclk_hz` is from 1 Hz to 100 MHz.
  explicit serial_master(const sc_core::sc_module_name& name, double sclk_hz = 1e6);

 private:
  tlm::tlm_response_status transfer(tlm::tlm_generic_payload& payload) override;
  void send(unsigned word);

  sc_core::sc_time half_period_;
};

}  // namespace afesim::tda8784
