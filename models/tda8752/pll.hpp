#pragma once

#include "afesim/tda8752.hpp"

#include "models/tda8752/control.hpp"
#include "models/tda8752/pll_loop.hpp"
#include "models/tda8752/pll_monitor.hpp"

namespace afesim::tda8752 {

/// The circuit that these register fields make of this part on this board.
pll_circuit circuit_for(const parameters& given, const settings& fields);

/// The PLL's pins. It runs once a line, and makes no clock edge itself: see `clocks`.
class pll : public component {
 public:
  input<bool> ckref{"ckref"};
  input<bool> coast{"coast"};
  probe<double> control_v{"control_v"};
  probe<double> frequency_hz{"frequency_hz"};
  probe<double> phase_error_s{"phase_error_s"};  ///< positive when the divider is early
  probe<bool> locked{"locked"};

  pll(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
      checker& checks);

  pll_loop& loop() { return loop_; }
  const pll_monitor& monitor() const { return monitor_; }
  /// Fires when the times of the VCO's coming edges have changed.
  const sc_core::sc_event& replanned() const { return replanned_; }
  /// The time of the last active edge of CKREF, heard by the detector or not.
  ticks last_reference() const { return last_reference_; }

 private:
  void step();
  void watch_time();
  void follow_control(ticks now);
  void take_reference(ticks now);
  void end_of_elaboration() override { monitor_.expect_reference(!ckref.rests()); }
  void end_of_simulation() override { monitor_.finish(timebase::now()); }

  parameters given_;
  const control& control_;
  timebase time_;
  pll_loop loop_;
  pll_monitor monitor_;
  bool powered_ = true;
  bool falling_edge_ = false;
  bool jump_pending_;
  ticks last_reference_ = never;
  sc_core::sc_event replanned_;
  sc_core::sc_event deadline_;
};

}  // namespace afesim::tda8752
