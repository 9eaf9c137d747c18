#pragma once

#include <tlm_utils/simple_target_socket.h>

#include "afesim/line_stream.hpp"

#include "testbenches/tests/support/kernel.hpp"

namespace afesim::test {

/// A clock's time, and its word.
using timed_word = std::pair<std::uint64_t, std::uint32_t>;

/// Keeps all that comes through a line socket.
struct line_reader : sc_core::sc_module {
  struct line {
    double sent_s;
    std::uint64_t first_clock;
    std::size_t clocks;
    bool starts_line;
  };

  tlm_utils::simple_target_socket<line_reader> socket{"socket"};
  std::vector<line> lines;
  std::vector<timed_word> words;
  std::function<void(tlm::tlm_generic_payload&)> on_line;

  explicit line_reader(const sc_core::sc_module_name& name = unique("reader")) : sc_module(name) {
    socket.register_b_transport(this, &line_reader::take);
  }
  void take(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    const double sent_s = now_s();
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
    if (on_line) on_line(payload);
    const line_codes& codes = *payload.get_extension<line_codes>();
    lines.push_back({sent_s, codes.first_clock, codes.clocks, codes.starts_line});
    for (std::size_t i = 0; i < codes.clocks; ++i)
      words.emplace_back(codes.edges[i], codes.words[i]);
  }
};

}  // namespace afesim::test
