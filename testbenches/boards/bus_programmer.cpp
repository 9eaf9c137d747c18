#include "testbenches/boards/bus_programmer.hpp"

namespace afesim {

tlm::tlm_response_status bus_programmer::write(std::uint64_t address,
                                               std::vector<std::uint8_t> bytes) {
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

}  // namespace afesim
