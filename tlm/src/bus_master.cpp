#include "afesim/bus_master.hpp"

#include <algorithm>
#include <deque>
#include <vector>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include "tlm/src/payload.hpp"
#include "tlm/src/timing.hpp"

namespace afesim {

namespace {

/// A copy of a transaction, as the initiator's own is gone once that is killed.
struct job {
  explicit job(const tlm::tlm_generic_payload& original)
      : data(original.get_data_length()), enables(original.get_byte_enable_length()) {
    payload.set_data_ptr(data.data());
    if (original.get_byte_enable_ptr() != nullptr) payload.set_byte_enable_ptr(enables.data());
    payload.deep_copy_from(original);
  }

  std::vector<unsigned char> data, enables;
  tlm::tlm_generic_payload payload;
  bool is_done = false;
};

}  // namespace

struct bus_master::target : tlm::tlm_fw_transport_if<> {
  explicit target(bus_master& owner) : master(owner) {
    socket.bind(*this);
    to_nb_adapter.register_nb_transport_bw(this, &target::backward);
    to_nb_adapter.bind(nb_adapter);
    nb_adapter.register_b_transport(this, &target::b_transport);
    sc_core::sc_spawn([this] { drive(); }, "drive");
  }

  unsigned transport_dbg(tlm::tlm_generic_payload& /*payload*/) override { return 0; }
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_dmi& dmi) override {
    return decline_dmi(dmi);
  }

  // The adapter turns non-blocking calls into blocking ones, but schedules their delays unchecked.
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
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

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override {
    payload.set_response_status(check_payload_shape(payload));
    if (!payload.is_response_ok() || payload.get_command() == tlm::TLM_IGNORE_COMMAND) return;
    if (delay >= time_remaining()) {
      return payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
    }
    sc_core::wait(delay);
    delay = sc_core::SC_ZERO_TIME;
    const auto own = std::make_shared<job>(payload);
    waiting.push_back(own);
    requested.notify();
    while (!own->is_done) sc_core::wait(finished);
    payload.update_original_from(own->payload);
  }

  // A signal allows only one writer, so this thread drives the pins for every initiator.
  void drive() {
    for (;; waiting.pop_front()) {
      while (waiting.empty()) sc_core::wait(requested);
      const std::shared_ptr<job> current = waiting.front().lock();
      if (!current) continue;
      try {
        current->payload.set_response_status(master.transfer(current->payload));
      } catch (const end_of_time&) {
        current->payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
      }
      current->is_done = true;
      finished.notify();
    }
  }

  bus_master& master;
  any_width_socket<sc_core::SC_ONE_OR_MORE_BOUND> socket{"socket"};
  tlm_utils::simple_initiator_socket<target> to_nb_adapter{"to_nb_adapter"};
  tlm_utils::simple_target_socket<target> nb_adapter{"nb_adapter"};
  sc_core::sc_event requested;
  sc_core::sc_event finished;
  std::deque<std::weak_ptr<job>> waiting;  // each lives as long as its initiator's call
};

bus_master::bus_master(const sc_core::sc_module_name& name)
    : sc_module(name), target_(std::make_unique<target>(*this)), socket(target_->socket) {}

bus_master::~bus_master() = default;

}  // namespace afesim
