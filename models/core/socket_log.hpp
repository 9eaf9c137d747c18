#pragma once

#include <cstdint>
#include <deque>

#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"

namespace afesim {

/// Shows the writes that no pin shows, so that a trace can be replayed. They appear a tick apart,
/// as a trace has one value for each time.
class socket_log {
 public:
  /// From the highest byte: a count that is never 0, the register's address, and 16 bits of value.
  probe<std::uint32_t> socket_write{"socket_write"};

  static unsigned address_in(std::uint32_t word) { return word >> 16 & 0xff; }
  static unsigned value_in(std::uint32_t word) { return word & 0xffff; }

  socket_log() {
    method("show_socket_write", {due_}, [this] {
      socket_write.write(waiting_.front());
      waiting_.pop_front();
      if (!waiting_.empty()) timebase::notify_at(due_, later(timebase::now(), 1));
    });
  }

  void add(unsigned address, unsigned value) {
    count_ = count_ % 255 + 1;
    waiting_.push_back(count_ << 24 | address << 16 | value);
    timebase::notify_at(due_, later(timebase::now(), 1));
  }

 private:
  std::deque<std::uint32_t> waiting_;
  std::uint32_t count_ = 0;
  sc_core::sc_event due_;
};

}  // namespace afesim
