#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>

#include <systemc>
#include <tlm_utils/simple_target_socket.h>

#include "afesim/line_stream.hpp"
#include "afesim/periodic_signal.hpp"

#include "models/core/timebase.hpp"

namespace afesim {

/// What a register on a chip's clock takes, over some edges at which its flag inputs are steady.
struct word_run {
  const ticks* edges;
  const std::uint32_t* words;  ///< null if some bit was X or Z
  std::size_t count;
  unsigned flags;

  word_run part(std::size_t first, std::size_t length) const {
    return {edges + first, words == nullptr ? nullptr : words + first, length, flags};
  }
};

/// Turns a chip's lines into what capture logic would have seen on its pins: each edge takes the
/// word of the edge before, if that has had the time to become valid.
class line_receiver : public sc_core::sc_module {
 public:
  tlm_utils::simple_target_socket<line_receiver> socket{"socket"};

  /// `data_bits` are those of a word that the logic looks at.
  line_receiver(const sc_core::sc_module_name& name, std::uint32_t data_bits,
                std::function<void(const word_run&)> take);

  /// Samples a line-rate signal beside the words, as this bit of the flags.
  void watch(const sc_core::sc_signal_in_if<bool>& flag, unsigned bit);

  /// Makes the logic run on the edges that start this signal's pulses, instead of the chip's own.
  void use_clock(const periodic_signal& clock) { clock_ = &clock; }

 private:
  struct flag_change {
    ticks time;
    unsigned bit;
    bool level;
  };

  void receive(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  void take_one(ticks edge, ticks hold, ticks valid);
  void add_flags(word_run run);

  std::uint32_t data_bits_;
  std::function<void(const word_run&)> take_;
  std::deque<flag_change> changes_;  // that no edge has seen yet
  unsigned flags_ = 0;
  const periodic_signal* clock_ = nullptr;
  std::uint64_t next_edge_ = 0;  // of that
  ticks last_edge_ = 0;
  std::array<std::uint32_t, 2> last_words_{};  // the latest first
};

}  // namespace afesim
