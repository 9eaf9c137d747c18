#pragma once

#include <cstddef>
#include <cstdint>

#include <systemc>
#include <tlm>

namespace afesim {

/// A chip's TLM-2.0 initiator socket for its codes. It may stay unbound.
///
/// As each line ends, it calls b_transport() with a write to address 0, streaming width 4. The data
/// are a std::uint32_t for each clock of the line: the word that this clock puts on the data pins.
using line_socket =
    tlm::tlm_initiator_socket<32, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

/// A line without an end is cut after this many clocks.
inline constexpr std::size_t longest_line_clocks = 16384;

/// The ignorable extension of a line's transaction. Its pointers hold until the call returns.
struct line_codes : tlm::tlm_extension<line_codes> {
  std::size_t clocks = 0;
  const std::uint32_t* words = nullptr;  ///< the transaction's data
  const std::uint64_t* edges = nullptr;  ///< each clock's time, in units of the time resolution
  std::uint64_t first_clock = 0;         ///< counted from the start of the simulation
  bool starts_line = false;              ///< false for the rest of a line that was cut
  /// A word is on the pins from `valid` after its clock until `hold` after the next.
  sc_core::sc_time hold, valid;

  sc_core::sc_time time_of(std::size_t clock) const {
    return sc_core::sc_time::from_value(edges[clock]);
  }

  tlm::tlm_extension_base* clone() const override { return new line_codes(*this); }
  void copy_from(const tlm::tlm_extension_base& other) override {
    *this = static_cast<const line_codes&>(other);
  }
};

}  // namespace afesim
