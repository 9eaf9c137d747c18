#pragma once

#include <optional>

#include "models/core/timebase.hpp"

namespace afesim {

/// An edge on SCL or SDA. If spikes surround it, it lies somewhere between the two times.
struct i2c_edge {
  ticks first = never, last = never;
};

/// What an I²C input makes of its two lines, in order of time.
class i2c_listener {
 public:
  virtual ~i2c_listener() = default;
  virtual void start(i2c_edge edge) = 0;
  virtual void stop(i2c_edge edge) = 0;
  virtual void scl_rose(i2c_edge edge, bool sda) = 0;
  virtual void scl_fell(i2c_edge edge) = 0;
  virtual void sda_moved(i2c_edge /*edge*/) {}
  /// SDA fell so shortly before SCL that it counts as data.
  virtual void missed_start(i2c_edge /*edge*/) {}
};

/// The input stage that every Fast-mode device has (NXP, UM10204, Table 10). It drops spikes, and
/// holds SDA over the falling edge of SCL. So it knows an edge only some time after it.
class i2c_filter {
 public:
  static constexpr double longest_spike_s = 50e-9;
  static constexpr double sda_hold_s = 300e-9;

  i2c_filter(i2c_listener& listener, ticks longest_spike, ticks sda_hold)
      : listener_(listener), longest_spike_(longest_spike), sda_hold_(sda_hold) {}

  /// For levels that were there all along.
  void reset(bool scl, bool sda);
  /// Call it when a line changes, and at due().
  void take(ticks now, bool scl, bool sda);
  ticks due() const;

 private:
  struct line {
    bool level = true, pin = true;
    i2c_edge change = {};  // since the pin last was steady
  };

  ticks steady_at(const line& which) const { return later(which.change.last, longest_spike_ + 1); }
  ticks condition_due() const;
  void take_scl(i2c_edge edge);
  void take_sda(i2c_edge edge);
  void confirm_condition();

  i2c_listener& listener_;
  ticks longest_spike_, sda_hold_;
  line scl_, sda_;
  std::optional<i2c_edge> condition_;  // a START or a STOP, unless SCL falls within the hold time
  bool condition_is_stop_ = false;
};

}  // namespace afesim
