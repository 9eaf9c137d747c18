#pragma once

#include "models/core/checker.hpp"
#include "models/tda8784/control.hpp"

namespace afesim::tda8784 {

/// The three inputs that move with every pixel.
struct pixel_pins {
  bool shp = false, shd = false, clk = false;
};

/// Watches SHP and SHD, at their programmed polarity, against each other and against CLK.
class sample_check {
 public:
  sample_check(const control& steering, checker& checks);

  /// Call it for each change of the pins, and of the settings.
  void watch(ticks now, const pixel_pins& before, const pixel_pins& pins);

 private:
  void watch_pulses(ticks now, const pixel_pins& before, const pixel_pins& pins);
  void watch_clock(ticks now, bool clk);

  const control& control_;
  checker& checks_;
  timebase time_;
  bool tracked_high_ = false;
  // Each is `never` unless its edge was seen at the present polarity.
  ticks shp_since_ = never;
  ticks shd_since_ = never;
  ticks overlap_since_ = never;
  ticks latest_shd_ = never;
};

}  // namespace afesim::tda8784
