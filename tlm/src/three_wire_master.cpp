#include "afesim/three_wire_master.hpp"

#include <stdexcept>

#include "tlm/src/payload.hpp"

namespace afesim {

three_wire_master::three_wire_master(const sc_core::sc_module_name& name, std::size_t chips,
                                     double scl_hz, three_wire_format format)
    : bus_master(name), sen("sen", chips), format_(format) {
  if (!(scl_hz >= 1 && scl_hz <= 100e6)) {
    throw std::invalid_argument(std::string(this->name()) + ": scl_hz must be 1 Hz to 100 MHz");
  }
  half_period_ = sc_core::sc_time(0.5 / scl_hz, sc_core::SC_SEC);
  for (auto& enable : sen) enable.initialize(!format_.sen_active_high);
}

tlm::tlm_response_status three_wire_master::transfer(tlm::tlm_generic_payload& payload) {
  constexpr unsigned subaddresses = 16;
  const sc_dt::uint64 chip = payload.get_address() >> 8;
  const auto first = static_cast<unsigned>(payload.get_address() & 0xff);
  if (chip >= sen.size() || first >= subaddresses ||
      payload.get_data_length() > subaddresses - first) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  if (payload.is_read()) return tlm::TLM_COMMAND_ERROR_RESPONSE;

  const sc_core::sc_time reset_time(600, sc_core::SC_NS);
  for (unsigned i = 0; i < payload.get_data_length(); ++i) {
    if (!byte_is_enabled(payload, i)) continue;
    wait(half_period_);
    sen[chip].write(format_.sen_active_high);
    wait(reset_time);
    send(first + i);
    send(payload.get_data_ptr()[i]);
    wait(half_period_);
    sen[chip].write(!format_.sen_active_high);
    wait(half_period_);
  }
  return tlm::TLM_OK_RESPONSE;
}

void three_wire_master::send(unsigned byte) {
  for (int bit = 7; bit >= 0; --bit) clock_bit((byte >> bit & 1) != 0);
  if (format_.ninth_clock) clock_bit(false);
}

void three_wire_master::clock_bit(bool bit) {
  sda.write(bit);
  wait(half_period_);
  scl.write(true);
  wait(half_period_);
  scl.write(false);
}

}  // namespace afesim
