#include "tlm/src/register_target.hpp"

#include <algorithm>

#include "tlm/src/payload.hpp"
#include "tlm/src/timing.hpp"

namespace afesim {

tlm::tlm_response_status check_whole_registers(const tlm::tlm_generic_payload& payload,
                                               unsigned bytes_per_register) {
  if (payload.get_address() % bytes_per_register != 0) return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  if (payload.get_data_length() % bytes_per_register != 0) return tlm::TLM_BURST_ERROR_RESPONSE;
  for (unsigned i = 0; i < payload.get_data_length(); ++i) {
    if (byte_is_enabled(payload, i) != byte_is_enabled(payload, i - i % bytes_per_register)) {
      return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
    }
  }
  return tlm::TLM_OK_RESPONSE;
}

register_target::register_target(const sc_core::sc_module_name& name, register_socket& socket,
                                 register_bank& bank, bool reads_back)
    : sc_module(name), bank_(bank), reads_back_(reads_back) {
  socket.bind(*this);
  sc_core::sc_spawn_options method;
  method.spawn_method();
  method.dont_initialize();
  method.set_sensitivity(&write_due_);
  sc_core::sc_spawn([this] { apply_writes_until(sc_core::sc_time_stamp()); }, "land", &method);
}

tlm::tlm_response_status register_target::check_request(
    const tlm::tlm_generic_payload& payload) const {
  if (!is_in_range(payload, bank_.byte_count())) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  if (payload.is_read() && !reads_back_) return tlm::TLM_COMMAND_ERROR_RESPONSE;
  if (!bank_.accepts_writes()) return tlm::TLM_GENERIC_ERROR_RESPONSE;
  const tlm::tlm_response_status shape = check_payload_shape(payload);
  if (shape != tlm::TLM_OK_RESPONSE || payload.is_read()) return shape;
  return check_whole_registers(payload, bank_.bytes_per_register());
}

void register_target::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  payload.set_response_status(check_request(payload));
  if (!payload.is_response_ok() || payload.get_command() == tlm::TLM_IGNORE_COMMAND) return;
  if (delay > time_remaining()) {
    return payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
  }

  const auto first = static_cast<unsigned>(payload.get_address());
  const sc_core::sc_time due = sc_core::sc_time_stamp() + delay;
  for (unsigned i = 0; i < payload.get_data_length(); ++i) {
    if (!byte_is_enabled(payload, i)) continue;
    if (payload.is_read()) {
      payload.get_data_ptr()[i] = value_at(due, first + i);
    } else {
      posted_.emplace(due, byte_write{first + i, payload.get_data_ptr()[i]});
    }
  }
  apply_writes_until(sc_core::sc_time_stamp());
}

std::uint8_t register_target::value_at(const sc_core::sc_time& time, unsigned address) const {
  std::uint8_t value = bank_.peek(address);
  for (const auto& [due, write] : posted_) {
    if (due <= time && write.address == address) value = write.value & bank_.kept_bits(address);
  }
  return value;
}

tlm::tlm_sync_enum register_target::nb_transport_fw(tlm::tlm_generic_payload& payload,
                                                    tlm::tlm_phase& phase,
                                                    sc_core::sc_time& delay) {
  if (phase == tlm::BEGIN_REQ) {
    b_transport(payload, delay);
    return tlm::TLM_COMPLETED;
  }
  // Every request completes at once, so any other phase can only be an ignorable one.
  return phase == tlm::END_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
}

unsigned register_target::transport_dbg(tlm::tlm_generic_payload& payload) {
  unsigned char* data = payload.get_data_ptr();
  if (payload.get_address() >= bank_.byte_count() || data == nullptr) return 0;
  if (!payload.is_read() && !(payload.is_write() && bank_.accepts_writes())) return 0;

  const auto first = static_cast<unsigned>(payload.get_address());
  unsigned count = std::min(payload.get_data_length(), bank_.byte_count() - first);
  if (payload.is_write()) {
    if (first % bank_.bytes_per_register() != 0) return 0;
    count -= count % bank_.bytes_per_register();
    // It must not overtake the writes that were made before it.
    if (count != 0) apply_writes_until(sc_core::sc_max_time());
    for (unsigned i = 0; i < count; ++i) bank_.write(first + i, data[i]);
  } else {
    for (unsigned i = 0; i < count; ++i) data[i] = value_at(sc_core::sc_time_stamp(), first + i);
  }
  return count;
}

bool register_target::get_direct_mem_ptr(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_dmi& dmi) {
  return decline_dmi(dmi);
}

void register_target::apply_writes_until(const sc_core::sc_time& time) {
  while (!posted_.empty() && posted_.begin()->first <= time) {
    const byte_write due = posted_.begin()->second;
    posted_.erase(posted_.begin());
    if (bank_.accepts_writes()) bank_.write(due.address, due.value);
  }
  if (!posted_.empty()) write_due_.notify(posted_.begin()->first - time);
}

}  // namespace afesim
