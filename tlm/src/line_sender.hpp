#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "afesim/line_stream.hpp"

namespace afesim {

/// Gathers a chip's words into lines, and sends them through its line socket.
class line_sender : public sc_core::sc_module, private tlm::tlm_bw_transport_if<> {
 public:
  /// The times are in units of the time resolution.
  line_sender(const sc_core::sc_module_name& name, line_socket& socket, std::uint64_t hold,
              std::uint64_t valid);

  /// Known from the end of elaboration.
  bool is_bound() const { return is_bound_; }

  void add(const std::uint64_t* edges, const std::uint32_t* words, std::size_t count);
  /// What is added next opens a line.
  void start_line();
  /// Sends all that was added, before it returns. Call it from a thread.
  void flush();

 private:
  struct line {
    std::vector<std::uint32_t> words;
    std::vector<std::uint64_t> edges;
    bool starts_line = false;
  };

  void end_of_elaboration() override;
  void cut();
  void send_waiting();
  void send(line& full);

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/,
                                     tlm::tlm_phase& /*phase*/,
                                     sc_core::sc_time& /*delay*/) override {
    return tlm::TLM_ACCEPTED;
  }
  void invalidate_direct_mem_ptr(sc_dt::uint64 /*from*/, sc_dt::uint64 /*to*/) override {}

  line_socket& socket_;
  bool is_bound_ = false;
  line_codes codes_;
  line filling_;
  std::deque<line> waiting_;           // more than one only while the target takes its time
  line spare_;                         // keeps its memory
  sc_core::sc_process_handle sender_;  // while a line is with the target
  sc_core::sc_event line_waits_, all_sent_;
};

}  // namespace afesim
