#pragma once

#include <cstdint>
#include <map>

#include <systemc>
#include <tlm>

#include "afesim/register_socket.hpp"

namespace afesim {

/// The byte-addressed, write-only registers behind a socket.
class register_bank {
 public:
  virtual ~register_bank() = default;
  virtual unsigned byte_count() const = 0;
  /// A wider register is only ever written whole, lowest address first.
  virtual unsigned bytes_per_register() const { return 1; }
  virtual void write(unsigned address, std::uint8_t value) = 0;
  virtual std::uint8_t peek(unsigned address) const = 0;
  /// The bits of a byte that a write stores.
  virtual std::uint8_t kept_bits(unsigned /*address*/) const { return 0xff; }
  /// False while the chip ignores writes, for example without its supply.
  virtual bool accepts_writes() const { return true; }
};

/// Checks that a well-formed payload covers only whole registers, and returns the response.
tlm::tlm_response_status check_whole_registers(const tlm::tlm_generic_payload& payload,
                                               unsigned bytes_per_register);

/// Serves a socket from a register bank. It never waits: a write with an annotated delay is posted,
/// and takes effect after that delay.
class register_target : public sc_core::sc_module, public tlm::tlm_fw_transport_if<> {
 public:
  register_target(const sc_core::sc_module_name& name, register_socket& socket, register_bank& bank,
                  bool reads_back);

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  unsigned transport_dbg(tlm::tlm_generic_payload& payload) override;
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& payload, tlm::tlm_dmi& dmi) override;

 private:
  struct byte_write {
    unsigned address;
    std::uint8_t value;
  };

  tlm::tlm_response_status check_request(const tlm::tlm_generic_payload& payload) const;
  std::uint8_t value_at(const sc_core::sc_time& time, unsigned address) const;
  void apply_writes_until(const sc_core::sc_time& time);

  register_bank& bank_;
  bool reads_back_;
  std::multimap<sc_core::sc_time, byte_write> posted_;  // equal times keep their order
  sc_core::sc_event write_due_;
};

}  // namespace afesim
