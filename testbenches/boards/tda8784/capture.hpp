#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "testbenches/boards/line_receiver.hpp"

namespace afesim::tda8784 {

/// The logic behind the chip: a register on CLK's sampling edge, and the timing generator's flags,
/// delayed to match the ADC's pipeline. It sees nothing but pins, or the line socket.
class capture {
 public:
  static constexpr unsigned sg_flag = 1, active_flag = 2;

  std::function<void()> on_frame;
  /// Pixels come in reading order.
  std::function<void(const word_run& pixels)> on_pixels;

  explicit capture(unsigned pipeline_clocks) : latency_(pipeline_clocks + 1) {}

  void clock(const word_run& run) {
    // After these, the delayed flags are as steady as the run's own.
    const std::size_t unsteady = std::min<std::size_t>(run.count, latency_ + 2);
    for (std::size_t i = 0; i < unsteady; ++i) {
      sg_history_ = sg_history_ << 1 | ((run.flags & sg_flag) != 0 ? 1 : 0);
      active_history_ = active_history_ << 1 | ((run.flags & active_flag) != 0 ? 1 : 0);
      if ((sg_history_ >> latency_ & 0b11) == 0b01) on_frame();
      if ((active_history_ >> latency_ & 1) != 0) on_pixels(run.part(i, 1));
    }
    if (unsteady < run.count && (run.flags & active_flag) != 0)
      on_pixels(run.part(unsteady, run.count - unsteady));
  }

 private:
  unsigned latency_;
  std::uint32_t sg_history_ = 0;
  std::uint32_t active_history_ = 0;
};

}  // namespace afesim::tda8784
