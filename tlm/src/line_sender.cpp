#include "tlm/src/line_sender.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace afesim {

line_sender::line_sender(const sc_core::sc_module_name& name, line_socket& socket,
                         std::uint64_t hold, std::uint64_t valid)
    : sc_module(name), socket_(socket) {
  socket_.bind(static_cast<tlm::tlm_bw_transport_if<>&>(*this));
  codes_.hold = sc_core::sc_time::from_value(hold);
  codes_.valid = sc_core::sc_time::from_value(valid);
}

void line_sender::end_of_elaboration() {
  is_bound_ = socket_.size() != 0;
  if (!is_bound_) return;
  const auto send_lines = [this] {
    for (;;) {
      send_waiting();
      wait(line_waits_);
    }
  };
  sc_core::sc_spawn(send_lines, "send");
}

void line_sender::add(const std::uint64_t* edges, const std::uint32_t* words, std::size_t count) {
  while (is_bound_ && count != 0) {
    if (filling_.words.size() == longest_line_clocks) cut();
    const std::size_t taken = std::min(count, longest_line_clocks - filling_.words.size());
    filling_.edges.insert(filling_.edges.end(), edges, edges + taken);
    filling_.words.insert(filling_.words.end(), words, words + taken);
    edges += taken;
    words += taken;
    count -= taken;
  }
}

void line_sender::start_line() {
  cut();
  filling_.starts_line = true;
}

void line_sender::cut() {
  if (filling_.words.empty()) return;
  waiting_.push_back(std::exchange(filling_, std::move(spare_)));
  spare_ = {};
  filling_.words.clear();
  filling_.edges.clear();
  filling_.starts_line = false;
  if (!sc_core::sc_end_of_simulation_invoked()) line_waits_.notify(sc_core::SC_ZERO_TIME);
}

void line_sender::flush() {
  if (!is_bound_) return;
  cut();
  // A target that flushes gets the rest when it has returned.
  if (sender_ == sc_core::sc_get_current_process_handle()) return;
  if (sender_.valid()) wait(all_sent_);
  send_waiting();
}

void line_sender::send_waiting() {
  if (sender_.valid()) return;
  sender_ = sc_core::sc_get_current_process_handle();
  for (; !waiting_.empty(); waiting_.pop_front()) {
    send(waiting_.front());
    spare_ = std::move(waiting_.front());
  }
  sender_ = {};
  all_sent_.notify();
}

void line_sender::send(line& full) {
  codes_.first_clock += codes_.clocks;
  codes_.clocks = full.words.size();
  codes_.words = full.words.data();
  codes_.edges = full.edges.data();
  codes_.starts_line = full.starts_line;

  tlm::tlm_generic_payload payload;
  payload.set_write();
  payload.set_data_ptr(reinterpret_cast<unsigned char*>(full.words.data()));
  payload.set_data_length(static_cast<unsigned>(codes_.clocks * sizeof(std::uint32_t)));
  payload.set_streaming_width(sizeof(std::uint32_t));
  // The payload would delete its extension if the target threw.
  struct loan {
    tlm::tlm_generic_payload& to;
    ~loan() { to.clear_extension<line_codes>(); }
  } const lent{payload};
  payload.set_extension(&codes_);

  // A chip cannot wait for its reader, so the delay that comes back holds nothing up.
  sc_core::sc_time delay;
  socket_->b_transport(payload, delay);
  if (payload.is_response_ok()) return;
  const std::string message = std::string(socket_.name()) + ": the target answered a line with " +
                              payload.get_response_string();
  SC_REPORT_WARNING("/afesim/line_socket", message.c_str());
}

}  // namespace afesim
