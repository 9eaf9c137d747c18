#pragma once

#include <cstdint>
#include <optional>

#include "afesim/pins.hpp"

#include "models/core/checker.hpp"

namespace afesim {

/// The word-level device behind a shift register's pins.
class shift_device {
 public:
  virtual ~shift_device() = default;
  virtual bool listens_to_shifts() const { return true; }
  /// Gets a frame of the right length; its first bit is the most significant.
  virtual void loaded(std::uint32_t frame) = 0;
};

/// A serial input that shifts on the rising clock while it is enabled, and loads when the enable
/// ends.
class shift_slave : public component {
 public:
  struct protocol {
    bool enable_level = true;
    limit frame_clocks;  ///< min and max are both the frame's length
    limit enable_setup;  ///< from the enable's start to the first clock
    limit data_setup;
    limit data_hold;
    std::optional<limit> enable_hold;  ///< from the last clock to the enable's end
    std::optional<limit> clock_rate;
  };

  input<bool> enable;
  input<bool> clock{"clock"};
  input<bool> data{"data"};

  shift_slave(const sc_core::sc_module_name& name, shift_device& device, checker& checks,
              const protocol& rules);

 private:
  void watch();
  void shift(ticks now);
  void end_frame(ticks now);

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
