#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include <systemc>
#include <tlm>

namespace afesim {

/// The TLM-2.0 initiator socket through which a chip sends its output codes. It may stay unbound.
///
/// At the end of each video line, the chip calls b_transport() with a write to address 0 and a
/// streaming width of 4. The data are one std::uint32_t for each clock of the line: the word that
/// the clock puts on the data pins.
using line_socket =
    tlm::tlm_initiator_socket<32, tlm::tlm_base_protocol_types, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

/// The most clocks in one transaction. A longer line, as when sync is missing, is split.
inline constexpr std::size_t longest_line_clocks = 16384;

/// The ignorable extension that describes the line in a line_socket's transaction.
///
/// Its pointers are valid until b_transport() returns, and a plain copy points to the same memory.
/// To keep a line for longer, use clone(), copy_from() or the payload's deep_copy_from().
struct line_codes : tlm::tlm_extension<line_codes> {
  std::size_t clocks = 0;                ///< the number of words, and of edges
  const std::uint32_t* words = nullptr;  ///< the transaction's data
  const std::uint64_t* edges = nullptr;  ///< each clock's time, in units of the time resolution
  std::uint64_t first_clock = 0;         ///< the first clock's number in the simulation
  bool starts_line = false;              ///< false if this continues a line that was split
  sc_core::sc_time hold;   ///< how long a word stays on the pins after the next clock edge
  sc_core::sc_time valid;  ///< the delay from a clock edge until its word is on the pins

  /// The time of the edge with this index, which must be below `clocks`.
  sc_core::sc_time time_of(std::size_t clock) const {
    return sc_core::sc_time::from_value(edges[clock]);
  }

  /// A deep copy, which owns its words and edges.
  tlm::tlm_extension_base* clone() const override;
  /// Makes this a deep copy of another line_codes.
  void copy_from(const tlm::tlm_extension_base& other) override;

 private:
  struct storage;
  std::shared_ptr<const storage> storage_;  // of a deep copy, shared with plain copies of it
};

}  // namespace afesim
