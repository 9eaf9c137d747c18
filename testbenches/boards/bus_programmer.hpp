#pragma once

#include <cstdint>
#include <vector>

#include <systemc>
#include <tlm>
#include <tlm_utils/simple_initiator_socket.h>

#include "models/core/description.hpp"

namespace afesim {

/// The processor on a board: a plain TLM initiator.
class bus_programmer : public sc_core::sc_module {
 public:
  tlm_utils::simple_initiator_socket<bus_programmer> socket{"socket"};

  explicit bus_programmer(const sc_core::sc_module_name& name) : sc_module(name) {}

  /// Returns when the write is done.
  tlm::tlm_response_status write(std::uint64_t address, std::vector<std::uint8_t> bytes) {
    tlm::tlm_generic_payload payload;
    payload.set_write();
    payload.set_address(address);
    payload.set_data_ptr(bytes.data());
    payload.set_data_length(static_cast<unsigned>(bytes.size()));
    payload.set_streaming_width(payload.get_data_length());
    sc_core::sc_time delay = sc_core::SC_ZERO_TIME;
    socket->b_transport(payload, delay);
    sc_core::wait(delay);
    return payload.get_response_status();
  }

  /// A whole register, its low byte first.
  tlm::tlm_response_status write_register(const chip_description& chip, std::size_t address,
                                          unsigned value) {
    std::vector<std::uint8_t> bytes(chip.bytes_per_register());
    for (std::size_t i = 0; i < bytes.size(); ++i)
      bytes[i] = static_cast<std::uint8_t>(value >> 8 * i);
    return write(address * bytes.size(), bytes);
  }
};

}  // namespace afesim
