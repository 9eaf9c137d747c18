#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "models/blocks/i2c_filter.hpp"
#include "models/core/checker.hpp"

namespace afesim {

/// Checks the intervals between I²C events. Which limits apply may depend on the transfer's own
/// clock rate, so it keeps the shortest of each interval and judges them when the transfer ends.
class i2c_timing {
 public:
  /// `fast` fixes the limits; without it, most of a transfer's clock periods decide.
  i2c_timing(checker& checks, std::optional<bool> fast);

  void start(i2c_edge edge);
  /// It is judged as a START if the bus was free, and a byte follows.
  void missed_start(i2c_edge edge);
  void stop(i2c_edge edge);
  void scl_rose(i2c_edge edge);
  void scl_fell(i2c_edge edge);
  void data_changed(i2c_edge edge) { data_changed_ = edge.first; }
  /// Ahead of the filter, which would hide a clock that is far too fast.
  void scl_pin_moved(ticks time);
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

  void note(interval which, ticks from, i2c_edge to);

  checker& checks_;
  std::optional<bool> fast_;
  double standard_hz_;
  timebase time_;
  std::array<measurement, interval_count> shortest_;
  long fast_period_lead_ = 0;  // Fast-mode periods less Standard-mode ones
  bool busy_ = false;
  bool start_was_missed_ = false;
  unsigned clocks_ = 0;       // since the START
  unsigned quick_moves_ = 0;  // of the SCL pin, in a row
  ticks scl_moved_ = 0, quick_since_ = 0;
  ticks rose_ = never;
  ticks fell_ = never;
  ticks started_ = never;
  ticks stopped_ = never;
  ticks data_changed_ = never;
};

}  // namespace afesim
