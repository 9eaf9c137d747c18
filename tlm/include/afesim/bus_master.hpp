#pragma once

#include <memory>

#include <systemc>
#include <tlm>

namespace afesim {

/// The TLM side of a master that drives a serial bus's pins. It takes blocking and non-blocking
/// initiators, waits out the annotated delay, and answers when the last bit has been on the wire.
/// Transactions that overlap take turns.
class bus_master : public sc_core::sc_module {
  struct target;
  std::unique_ptr<target> target_;

 public:
  tlm::tlm_target_socket<32>& socket;

  ~bus_master() override;

 protected:
  explicit bus_master(const sc_core::sc_module_name& name);

  /// Carries one well-formed read or write over the pins, in a thread.
  virtual tlm::tlm_response_status transfer(tlm::tlm_generic_payload& payload) = 0;
};

}  // namespace afesim
