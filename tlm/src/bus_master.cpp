#include "afesim/bus_master.hpp"

#include <algorithm>

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include "tlm/src/payload.hpp"
#include "tlm/src/timing.hpp"

namespace afesim {

struct bus_master::target {
  explicit target(bus_master& owner) : master(owner) {
    socket.register_b_transport(this, &target::transport);
    socket.register_nb_transport_fw(this, &target::forward);
    to_nb_adapter.register_nb_transport_bw(this, &target::backward);
    to_nb_adapter.bind(nb_adapter);
    nb_adapter.register_b_transport(this, &target::transport);
    sc_core::sc_spawn([this] { drive(); }, "drive");
  }

  // The adapter turns non-blocking calls into blocking ones, but schedules their delays unchecked.
  tlm::tlm_sync_enum forward(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                             sc_core::sc_time& delay) {
    if (phase == tlm::BEGIN_REQ && delay >= time_remaining()) {
      payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
      return tlm::TLM_COMPLETED;
    }
    sc_core::sc_time reachable_delay = std::min(delay, time_remaining());
    return to_nb_adapter->nb_transport_fw(payload, phase, reachable_delay);
  }

  tlm::tlm_sync_enum backward(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                              sc_core::sc_time& delay) {
    return socket->nb_transport_bw(payload, phase, delay);
  }

  void transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    payload.set_response_status(check_payload_shape(payload));
    if (!payload.is_response_ok() || payload.get_command() == tlm::TLM_IGNORE_COMMAND) return;
    if (delay >= time_remaining()) {
      return payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
    }
    sc_core::wait(delay);
    delay = sc_core::SC_ZERO_TIME;
    bus_mutex.lock();
    current = &payload;
    requested.notify();
    sc_core::wait(finished);
    bus_mutex.unlock();
  }

  // A signal allows only one writer, so this thread drives the pins for every initiator.
  void drive() {
    for (;;) {
      while (current == nullptr) sc_core::wait(requested);
      try {
        current->set_response_status(master.transfer(*current));
      } catch (const end_of_time&) {
        current->set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
      }
      current = nullptr;
      finished.notify();
    }
  }

  bus_master& master;
  tlm_utils::passthrough_target_socket<target> socket{"socket"};
  tlm_utils::simple_initiator_socket<target> to_nb_adapter{"to_nb_adapter"};
  tlm_utils::simple_target_socket<target> nb_adapter{"nb_adapter"};
  sc_core::sc_mutex bus_mutex{"turn"};
  sc_core::sc_event requested;
  sc_core::sc_event finished;
  tlm::tlm_generic_payload* current = nullptr;
};

bus_master::bus_master(const sc_core::sc_module_name& name)
    : sc_module(name), target_(std::make_unique<target>(*this)), socket(target_->socket) {}

bus_master::~bus_master() = default;

}  // namespace afesim
