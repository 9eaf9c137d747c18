#pragma once

#include <memory>

#include <systemc>
#include <tlm>

#include "afesim/register_socket.hpp"

namespace afesim {

/// Base class of the bridges from TLM-2.0 to the pins of a serial bus.
///
/// It accepts blocking and non-blocking transport, waits for the annotated delay, and responds
/// after the last bit. Overlapping transactions are carried out one at a time. A transaction that
/// cannot finish before sc_max_time() gets TLM_GENERIC_ERROR_RESPONSE. If its initiator is killed
/// or reset, one that has begun on the pins is finished, and one that waits is dropped.
class bus_master : public sc_core::sc_module {
  struct target;
  std::unique_ptr<target> target_;

 public:
  /// The base-protocol target socket. It must be bound.
  any_width_socket<sc_core::SC_ONE_OR_MORE_BOUND>& socket;

  ~bus_master() override;

 protected:
  /// Creates the socket, and the thread that calls transfer().
  explicit bus_master(const sc_core::sc_module_name& name);

  /// Drives one read or write on the pins, and returns its response. It runs in a thread, and only
  /// for a copy of a payload whose length, data pointer, streaming width and byte enables are
  /// valid.
  virtual tlm::tlm_response_status transfer(tlm::tlm_generic_payload& payload) = 0;
};

}  // namespace afesim
