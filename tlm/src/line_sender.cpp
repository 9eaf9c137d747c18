#include "tlm/src/line_sender.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace afesim {

namespace {

/// Calls a function as it goes out of scope. Boost has one, but afesim::tlm needs only SystemC.
template <class Action>
class on_exit {
 public:
  explicit on_exit(Action action) : action_(action) {}
  ~on_exit() { action_(); }

 private:
  Action action_;
};

}  // namespace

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
      send_queued();
      wait(line_queued_);
    }
  };
  sc_core::sc_spawn(send_lines, "send");
}

void line_sender::add(const std::uint64_t* edges, const std::uint32_t* words, std::size_t count) {
  while (is_bound_ && count != 0) {
    if (current_.words.size() == longest_line_clocks) queue_line();
    const std::size_t added = std::min(count, longest_line_clocks - current_.words.size());
    current_.edges.insert(current_.edges.end(), edges, edges + added);
    current_.words.insert(current_.words.end(), words, words + added);
    edges += added;
    words += added;
    count -= added;
  }
}

void line_sender::start_line() {
  queue_line();
  current_.starts_line = true;
}

void line_sender::queue_line() {
  if (current_.words.empty()) return;
  queued_.push_back(std::exchange(current_, std::move(spare_)));
  spare_ = {};
  current_.words.clear();
  current_.edges.clear();
  current_.starts_line = false;
  if (!sc_core::sc_end_of_simulation_invoked()) line_queued_.notify(sc_core::SC_ZERO_TIME);
}

void line_sender::flush() {
  if (!is_bound_) return;
  queue_line();
  // If the target itself flushes, the queue is sent once it has returned.
  if (sending_process_ == sc_core::sc_get_current_process_handle()) return;
  while (sending_process_.valid()) wait(all_sent_);
  send_queued();
}

void line_sender::send_queued() {
  if (sending_process_.valid()) return;
  sending_process_ = sc_core::sc_get_current_process_handle();
  // The target may throw, and the calling thread may be killed or reset inside it. That line then
  // counts as sent, and our own thread sends the rest.
  const on_exit release([this] {
    sending_process_ = {};
    all_sent_.notify();
    if (!queued_.empty()) line_queued_.notify(sc_core::SC_ZERO_TIME);
  });
  while (!queued_.empty()) {
    line next = std::move(queued_.front());
    queued_.pop_front();
    send(next);
    spare_ = std::move(next);
  }
}

void line_sender::send(line& complete) {
  codes_.first_clock += codes_.clocks;
  codes_.clocks = complete.words.size();
  codes_.words = complete.words.data();
  codes_.edges = complete.edges.data();
  codes_.starts_line = complete.starts_line;

  tlm::tlm_generic_payload payload;
  payload.set_write();
  payload.set_data_ptr(reinterpret_cast<unsigned char*>(complete.words.data()));
  payload.set_data_length(static_cast<unsigned>(codes_.clocks * sizeof(std::uint32_t)));
  payload.set_streaming_width(sizeof(std::uint32_t));
  // The payload would delete its extension if the target threw.
  const on_exit detach([&] { payload.clear_extension<line_codes>(); });
  payload.set_extension(&codes_);

  // A chip cannot stall, so the returned delay is ignored.
  sc_core::sc_time delay;
  socket_->b_transport(payload, delay);
  if (payload.is_response_ok()) return;
  const std::string message = std::string(socket_.name()) + ": the target answered a line with " +
                              payload.get_response_string();
  SC_REPORT_WARNING("/afesim/line_socket", message.c_str());
}

}  // namespace afesim
