#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "afesim/line_stream.hpp"

namespace afesim {

/// Collects a chip's output words into lines, and sends them through its line socket.
class line_sender : public sc_core::sc_module, private tlm::tlm_bw_transport_if<> {
 public:
  /// `hold` and `valid` are those of line_codes, in units of the time resolution.
  line_sender(const sc_core::sc_module_name& name, line_socket& socket, std::uint64_t hold,
              std::uint64_t valid);

  /// Valid from the end of elaboration.
  bool is_bound() const { return is_bound_; }

  /// Appends words, and the times of their clock edges, to the current line.
  void add(const std::uint64_t* edges, const std::uint32_t* words, std::size_t count);
  /// Ends the current line. The next word starts a new one.
  void start_line();
  /// Returns when every word added so far has been sent. Call it from a thread.
  void flush();

 private:
  struct line {
    std::vector<std::uint32_t> words;
    std::vector<std::uint64_t> edges;
    bool starts_line = false;
  };

  void end_of_elaboration() override;
  void queue_line();
  void send_queued();
  void send(line& complete);

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/,
                                     tlm::tlm_phase& /*phase*/,
                                     sc_core::sc_time& /*delay*/) override {
    return tlm::TLM_ACCEPTED;
  }
  void invalidate_direct_mem_ptr(sc_dt::uint64 /*from*/, sc_dt::uint64 /*to*/) override {}

  line_socket& socket_;
  bool is_bound_ = false;
  line_codes codes_;
  line current_;
  std::deque<line> queued_;                     // grows while the target is blocking
  line spare_;                                  // a sent line, whose buffers are reused
  sc_core::sc_process_handle sending_process_;  // valid while a process is inside the target
  sc_core::sc_event line_queued_, all_sent_;
};

}  // namespace afesim
