#include "afesim/i2c_master.hpp"

#include <algorithm>

#include "tlm/src/payload.hpp"
#include "tlm/src/timing.hpp"

namespace afesim {

namespace {
// With SCL low for 56 % of the period, the low time covers t_LOW, t_BUF and t_SU;STA, and the high
// time covers t_HIGH, t_HD;STA and t_SU;STO, at both 100 and 400 kHz.
constexpr double low_fraction = 0.56;
}  // namespace

i2c_master::i2c_master(const sc_core::sc_module_name& name, double scl_hz) : bus_master(name) {
  check_clock_rate(*this, "scl_hz", scl_hz);
  half_low_ = sc_core::sc_time(low_fraction / 2 / scl_hz, sc_core::SC_SEC);
  high_ = sc_core::sc_time(1 / scl_hz, sc_core::SC_SEC) - 2 * half_low_;
  scl.initialize(true);
}

tlm::tlm_response_status i2c_master::transfer(tlm::tlm_generic_payload& payload) {
  if (payload.get_address() > 0x7f) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (payload.is_read() && payload.get_byte_enable_ptr() != nullptr) {
    return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
  }
  start();
  const tlm::tlm_response_status status = exchange_bytes(payload);
  holds_bus_ = status == tlm::TLM_OK_RESPONSE && payload.get_extension<i2c_keep_bus>() != nullptr;
  if (!holds_bus_) stop();
  return status;
}

tlm::tlm_response_status i2c_master::exchange_bytes(tlm::tlm_generic_payload& payload) {
  if (!send(static_cast<std::uint8_t>(payload.get_address() << 1 | (payload.is_read() ? 1 : 0)))) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  unsigned char* data = payload.get_data_ptr();
  const unsigned length = payload.get_data_length();
  for (unsigned i = 0; i < length; ++i) {
    if (payload.is_read()) {
      data[i] = receive(i + 1 < length);
    } else if (byte_is_enabled(payload, i) && !send(data[i])) {
      return tlm::TLM_GENERIC_ERROR_RESPONSE;
    }
  }
  return tlm::TLM_OK_RESPONSE;
}

void i2c_master::start() {
  if (holds_bus_) raise_clock_with(true);
  checked_wait(2 * half_low_);
  sda_pull.write(true);
  checked_wait(high_);
  scl.write(false);
}

void i2c_master::stop() {
  raise_clock_with(false);
  checked_wait(high_);
  sda_pull.write(false);
  checked_wait(half_low_);
}

void i2c_master::raise_clock_with(bool bit) {
  // SDA moves at most 700 ns after SCL falls, inside Fast-mode's longest data hold time.
  const sc_core::sc_time hold = std::min(half_low_, sc_core::sc_time(700, sc_core::SC_NS));
  checked_wait(hold);
  sda_pull.write(!bit);
  checked_wait(2 * half_low_ - hold);
  scl.write(true);
}

bool i2c_master::clock_bit(bool bit) {
  raise_clock_with(bit);
  const bool sampled = sda.read();
  checked_wait(high_);
  scl.write(false);
  return sampled;
}

bool i2c_master::send(std::uint8_t byte) {
  for (int bit = 7; bit >= 0; --bit) clock_bit((byte >> bit & 1) != 0);
  return !clock_bit(true);
}

std::uint8_t i2c_master::receive(bool acknowledge) {
  unsigned byte = 0;
  for (int bit = 0; bit < 8; ++bit) byte = byte << 1 | (clock_bit(true) ? 1 : 0);
  clock_bit(!acknowledge);
  return static_cast<std::uint8_t>(byte);
}

}  // namespace afesim
