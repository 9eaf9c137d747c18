#include "afesim/three_wire_master.hpp"

#include "tlm/src/payload.hpp"
#include "tlm/src/timing.hpp"

namespace afesim {

three_wire_master::three_wire_master(const sc_core::sc_module_name& name, std::size_t chips,
                                     double scl_hz, three_wire_format format)
    : bus_master(name), sen("sen", chips), format_(format) {
  check_clock_rate(*this, "scl_hz", scl_hz);
  half_period_ = sc_core::sc_time(0.5 / scl_hz, sc_core::SC_SEC);
  for (auto& enable : sen) enable.initialize(!format_.sen_active_high);
}

tlm::tlm_response_status three_wire_master::transfer(tlm::tlm_generic_payload& payload) {
  constexpr unsigned subaddresses = 16;
  const sc_dt::uint64 chip = payload.get_address() >> 8;
  const auto first = static_cast<unsigned>(payload.get_address() & 0xff);
  if (chip >= sen.size() || !is_in_range(payload, subaddresses, chip << 8)) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  if (payload.is_read()) return tlm::TLM_COMMAND_ERROR_RESPONSE;

  const sc_core::sc_time reset_time(600, sc_core::SC_NS);  // the TDA8752's t_rst
  for (unsigned i = 0; i < payload.get_data_length(); ++i) {
    if (!byte_is_enabled(payload, i)) continue;
    checked_wait(half_period_);
    sen[chip].write(format_.sen_active_high);
    checked_wait(reset_time);
    send(first + i);
    send(payload.get_data_ptr()[i]);
    checked_wait(half_period_);
    sen[chip].write(!format_.sen_active_high);
    checked_wait(half_period_);
  }
  return tlm::TLM_OK_RESPONSE;
}

void three_wire_master::send(unsigned byte) {
  for (int bit = 7; bit >= 0; --bit) clock_bit((byte >> bit & 1) != 0);
  if (format_.ninth_clock) clock_bit(false);
}

void three_wire_master::clock_bit(bool bit) {
  sda.write(bit);
  checked_wait(half_period_);
  scl.write(true);
  checked_wait(half_period_);
  scl.write(false);
}

}  // namespace afesim
