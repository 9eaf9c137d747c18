#pragma once

#include <cstdint>
#include <optional>

#include "afesim/pins.hpp"

#include "models/core/checker.hpp"
#include "models/core/process.hpp"

namespace afesim {

/// The word-level device behind a shift register's pins.
class shift_device {
 public:
  virtual ~shift_device() = default;
  virtual bool listens_to_shifts() const { return true; }
  /// Gets the last 32 bits of a frame that loads. The last of them is the least significant.
  virtual void loaded(std::uint32_t frame) = 0;
};

/// A serial input that shifts on the rising clock while it is enabled, and loads when the enable
/// ends.
class shift_slave : public component {
 public:
  struct protocol {
    bool enable_level = true;
    limit frame_clocks;  ///< the lengths that load
    limit enable_setup;  ///< from the enable's start to the first clock
    limit data_setup;
    limit data_hold;
    std::optional<limit> enable_hold;  ///< from the last clock to the enable's end
    std::optional<limit> clock_rate;
  };

  input<bool> enable;
  input<bool> clock{"clock"};
  input<bool> data{"data"};

  /// Rising clocks so far, while it listened: outside a frame, and inside one.
  std::uint64_t idle_clocks = 0, framed_clocks = 0;

  shift_slave(const sc_core::sc_module_name& name, shift_device& device, checker& checks,
              const protocol& rules)
      : component(name),
        enable("enable", !rules.enable_level),
        device_(device),
        checks_(checks),
        rules_(rules) {
    method(
        "watch", {enable, clock, data}, [this] { watch(); }, first_run::at_start);
  }

  bool is_in_frame() const { return in_frame_; }

 private:
  void watch() {
    const ticks now = timebase::now();
    const bool enabled = enable.read() == rules_.enable_level;
    if (!device_.listens_to_shifts()) {
      in_frame_ = false;
      return;
    }
    if (enabled && !in_frame_) {
      in_frame_ = true;
      clocks_ = 0;
      shifted_ = 0;
      if (enable.event()) enabled_at_ = now;
      clocked_at_ = never;
    }
    if (data.event()) {
      if (in_frame_ && clocked_at_ != never) {
        checks_.check_duration(rules_.data_hold, now - clocked_at_);
      }
      data_changed_at_ = now;
    }
    if (clock.posedge() && now > 0) {
      ++(enabled ? framed_clocks : idle_clocks);
      if (enabled) shift(now);
    }
    if (!enabled && in_frame_) end_frame(now);
  }

  void shift(ticks now) {
    if (clocks_ == 0) {
      // An enable that is active from time 0 has been so for an unknown time.
      if (enabled_at_ > 0) checks_.check_duration(rules_.enable_setup, now - enabled_at_);
    } else if (rules_.clock_rate) {
      checks_.check_rate(*rules_.clock_rate, now - clocked_at_);
    }
    if (data_changed_at_ > 0) checks_.check_duration(rules_.data_setup, now - data_changed_at_);
    shifted_ = shifted_ << 1 | (data.read() ? 1 : 0);
    ++clocks_;
    clocked_at_ = now;
  }

  void end_frame(ticks now) {
    in_frame_ = false;
    if (clocks_ == 0) return;
    if (rules_.enable_hold) checks_.check_duration(*rules_.enable_hold, now - clocked_at_);
    if (checks_.check(rules_.frame_clocks, clocks_)) device_.loaded(shifted_);
  }

  shift_device& device_;
  checker& checks_;
  protocol rules_;
  bool in_frame_ = false;
  unsigned clocks_ = 0;
  std::uint32_t shifted_ = 0;
  ticks enabled_at_ = 0;
  ticks clocked_at_ = never;
  ticks data_changed_at_ = 0;
};

}  // namespace afesim
