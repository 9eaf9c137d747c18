#pragma once

#include "afesim/pins.hpp"

#include "models/blocks/checker.hpp"
#include "models/tda8784/control.hpp"

namespace afesim::tda8784 {

/// Watches SHP and SHD, at their programmed polarity, against each other and against CLK.
class sample_check : public component {
 public:
  input<bool> shp{"shp"}, shd{"shd"}, clk{"clk"};

  sample_check(const sc_core::sc_module_name& name, const control& steering, checker& checks);

 private:
  void watch();
  void watch_pulses(ticks now);
  void watch_clock(ticks now);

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
