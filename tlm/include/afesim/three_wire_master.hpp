#pragma once

#include <cstddef>

#include <systemc>
#include <tlm>

#include "afesim/bus_master.hpp"

namespace afesim {

/// What the TDA8752's data sheets leave open about its 3-wire frame.
struct three_wire_format {
  bool sen_active_high = true;
  bool ninth_clock = true;  ///< a spare clock after each byte: 18 clocks a frame, not 16
};

/// Turns TLM writes into TDA8752 3-wire frames, one for each enabled byte. The payload's address is
/// 256 × chip + subaddress, and each chip has its own SEN.
class three_wire_master : public bus_master {
 public:
  sc_core::sc_out<bool> scl{"scl"};
  sc_core::sc_out<bool> sda{"sda"};
  sc_core::sc_vector<sc_core::sc_out<bool>> sen;

  /// Set-up and hold last half a period each, so the timing is legal up to 5 MHz.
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
