#include "afesim/bus_master.hpp"

#include <tlm_utils/simple_target_socket.h>

#include "tlm/src/payload.hpp"

namespace afesim {

struct bus_master::target {
  explicit target(bus_master& owner) : master(owner) {
    socket.register_b_transport(this, &target::transport);
    sc_core::sc_spawn([this] { drive(); }, "drive");
  }

  void transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    payload.set_response_status(check_payload_shape(payload));
    if (!payload.is_response_ok() || payload.get_command() == tlm::TLM_IGNORE_COMMAND) return;
    sc_core::wait(delay);
    delay = sc_core::SC_ZERO_TIME;
    turn.lock();
    current = &payload;
    requested.notify();
    sc_core::wait(finished);
    turn.unlock();
  }

  // The pins are written by this one thread, whoever calls, as a signal allows only one writer.
  void drive() {
    for (;;) {
      while (current == nullptr) sc_core::wait(requested);
      current->set_response_status(master.transfer(*current));
      current = nullptr;
      finished.notify();
    }
  }

  bus_master& master;
  tlm_utils::simple_target_socket<target> socket{"socket"};
  sc_core::sc_mutex turn{"turn"};
  sc_core::sc_event requested;
  sc_core::sc_event finished;
  tlm::tlm_generic_payload* current = nullptr;
};

bus_master::bus_master(const sc_core::sc_module_name& name)
    : sc_module(name), target_(std::make_unique<target>(*this)), socket(target_->socket) {}

bus_master::~bus_master() = default;

}  // namespace afesim
