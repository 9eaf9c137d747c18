#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <utility>

#include <systemc>
#include <tlm_utils/simple_target_socket.h>

#include "afesim/line_stream.hpp"
#include "afesim/periodic_signal.hpp"

#include "models/core/process.hpp"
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
                std::function<void(const word_run&)> take)
      : sc_module(name), data_bits_(data_bits), take_(std::move(take)) {
    socket.register_b_transport(this, &line_receiver::receive);
  }

  /// Samples a line-rate signal beside the words, as this bit of the flags.
  void watch(const sc_core::sc_signal_in_if<bool>& flag, unsigned bit) {
    const auto note = [this, &flag, bit] {
      changes_.push_back({timebase::now(), bit, flag.read()});
    };
    method(sc_core::sc_gen_unique_name("watch"), {flag.value_changed_event()}, note,
           first_run::at_start);
  }

  /// Makes the logic run on the edges that start this signal's pulses, instead of the chip's own.
  void use_clock(const periodic_signal& clock) { clock_ = &clock; }

 private:
  struct flag_change {
    ticks time;
    unsigned bit;
    bool level;
  };

  void receive(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    const line_codes& line = *payload.get_extension<line_codes>();
    const ticks valid = line.valid.value();
    const bool is_hurried =
        valid != 0 && vectorised(line.clocks, [valid, edges = line.edges, count = line.clocks] {
          ticks slack = 0;
          for (std::size_t i = 1; i < count; ++i) slack |= edges[i] - edges[i - 1] - valid;
          return slack >> 63 != 0;
        });

    std::size_t one_by_one = line.clocks;
    for (std::size_t i = 0; i < one_by_one; ++i) {
      if (clock_ == nullptr) take_one(line.edges[i], line.hold.value(), valid);
      for (; clock_ != nullptr && clock_->time_of(next_edge_) <= line.edges[i]; next_edge_ += 2) {
        take_one(clock_->time_of(next_edge_), line.hold.value(), valid);
      }
      last_edge_ = line.edges[i];
      last_words_ = {line.words[i], last_words_[0]};
      if (i == 0 && !is_hurried && shares_edges(line.edges + 1, line.clocks - 1)) one_by_one = 1;
    }
    if (one_by_one < line.clocks) {
      add_flags({line.edges + 1, line.words, line.clocks - 1, 0});
      next_edge_ += 2 * (line.clocks - 1);
      last_edge_ = line.edges[line.clocks - 1];
      last_words_ = {line.words[line.clocks - 1], line.words[line.clocks - 2]};
    }
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  /// True if these are the logic's own next edges.
  bool shares_edges(const ticks* edges, std::size_t count) const {
    for (std::size_t i = 0; clock_ != nullptr && i < count; ++i) {
      if (clock_->time_of(next_edge_ + 2 * i) != edges[i]) return false;
    }
    return true;
  }

  void take_one(ticks edge, ticks hold, ticks valid) {
    const ticks period = edge - last_edge_;
    const bool moves = ((last_words_[0] ^ last_words_[1]) & data_bits_) != 0;
    const bool unknown = moves && period >= hold && period < valid;
    add_flags({&edge, unknown ? nullptr : &last_words_.at(period < hold ? 1 : 0), 1, 0});
  }

  void add_flags(word_run run) {
    while (run.count != 0) {
      for (; !changes_.empty() && changes_.front().time <= run.edges[0]; changes_.pop_front()) {
        const flag_change& change = changes_.front();
        flags_ = change.level ? flags_ | change.bit : flags_ & ~change.bit;
      }
      const ticks until = changes_.empty() ? never : changes_.front().time;
      const auto steady = static_cast<std::size_t>(
          std::lower_bound(run.edges, run.edges + run.count, until) - run.edges);
      run.flags = flags_;
      take_(run.part(0, steady));
      run = run.part(steady, run.count - steady);
    }
  }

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
