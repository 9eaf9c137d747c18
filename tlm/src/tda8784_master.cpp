#include "afesim/tda8784_master.hpp"

#include "tlm/src/payload.hpp"
#include "tlm/src/register_target.hpp"
#include "tlm/src/timing.hpp"

namespace afesim::tda8784 {

namespace {
constexpr unsigned address_bits = 3;
constexpr unsigned data_bits = 10;
}  // namespace

serial_master::serial_master(const sc_core::sc_module_name& name, double sclk_hz)
    : bus_master(name) {
  check_clock_rate(*this, "sclk_hz", sclk_hz);
  half_period_ = sc_core::sc_time(0.5 / sclk_hz, sc_core::SC_SEC);
  sen.initialize(true);
}

tlm::tlm_response_status serial_master::transfer(tlm::tlm_generic_payload& payload) {
  constexpr unsigned byte_count = 2 << address_bits;
  const unsigned length = payload.get_data_length();
  if (!is_in_range(payload, byte_count)) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  if (payload.is_read()) return tlm::TLM_COMMAND_ERROR_RESPONSE;
  const tlm::tlm_response_status shape = check_whole_registers(payload, 2);
  if (shape != tlm::TLM_OK_RESPONSE) return shape;

  const auto first = static_cast<unsigned>(payload.get_address());
  const auto value_at = [data = payload.get_data_ptr()](unsigned i) {
    return data[i] + 256U * data[i + 1];
  };
  for (unsigned i = 0; i < length; i += 2) {
    const bool fits = value_at(i) >> data_bits == 0;
    if (byte_is_enabled(payload, i) && !fits) return tlm::TLM_GENERIC_ERROR_RESPONSE;
  }
  for (unsigned i = 0; i < length; i += 2) {
    if (byte_is_enabled(payload, i)) send((first + i) / 2 << data_bits | value_at(i));
  }
  return tlm::TLM_OK_RESPONSE;
}

void serial_master::send(unsigned word) {
  checked_wait(half_period_);
  sen.write(false);
  for (unsigned bit = address_bits + data_bits; bit-- > 0;) {
    sdata.write((word >> bit & 1) != 0);
    checked_wait(half_period_);
    sclk.write(true);
    checked_wait(half_period_);
    sclk.write(false);
  }
  checked_wait(half_period_);
  sen.write(true);
  checked_wait(half_period_);
}

}  // namespace afesim::tda8784
