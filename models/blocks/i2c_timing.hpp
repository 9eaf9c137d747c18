#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "models/core/checker.hpp"

namespace afesim {

/// Checks the intervals between I²C events. Which limits apply may depend on the transfer's own
/// clock rate, so it keeps the shortest of each interval and judges them when the transfer ends.
class i2c_timing {
 public:
  /// `fast` fixes the limits; without it, most of a transfer's clock periods decide.
  i2c_timing(checker& checks, std::optional<bool> fast);

  void start(ticks time);
  void stop(ticks time);
  void scl_rose(ticks time);
  void scl_fell(ticks time);
  void data_changed(ticks time) { data_changed_ = time; }
  void judge();

  enum interval : std::size_t {
    period,
    low,
    high,
    bus_free,
    start_hold,
    start_setup,
    data_setup,
    stop_setup,
    interval_count
  };

 private:
  struct measurement {
    ticks length = never;
    ticks ended = 0;
  };

  void note(interval which, ticks from, ticks to);

  checker& checks_;
  std::optional<bool> fast_;
  double standard_hz_;
  timebase time_;
  std::array<measurement, interval_count> shortest_;
  long fast_period_lead_ = 0;  // Fast-mode periods less Standard-mode ones
  bool busy_ = false;
  ticks rose_ = never;
  ticks fell_ = never;
  ticks started_ = never;
  ticks stopped_ = never;
  ticks data_changed_ = never;
};

}  // namespace afesim
