#pragma once

#include <functional>

#include "models/blocks/analog_input.hpp"
#include "models/tda8784/control.hpp"
#include "models/tda8784/double_sampler.hpp"

namespace afesim::tda8784 {

/// Correlated double sampling. It keeps the analog chain's time: the clamps and the AGC hang on its
/// sampler's hooks, and call catch_up() before they change or read anything.
class cds : public component {
 public:
  analog_input inp, ind;
  probe<double> floating_v{"floating_v"}, signal_v{"signal_v"};
  double_sampler sampler;
  /// Called when something happens that may set the chain moving.
  std::function<void()> on_disturbed;

  cds(const sc_core::sc_module_name& name, const control& steering, checker& checks);

  /// The levels of SHP and SHD from this time on.
  void take_pulses(double time_s, bool shp, bool shd);
  /// Brings the chain up to a time, only to look at it.
  void advance(double time_s) { sampler.advance(inp.wave(), ind.wave(), time_s); }
  void catch_up();
  /// After an edge: sees to it that pending work is done while the inputs still remember.
  void stir();
  /// The same, and updates the probes. Call it from one process, after an edge of a pulse.
  void show();
  /// That process should call show() for these too.
  const sc_core::sc_event& idle() const { return idle_; }
  const sc_core::sc_event& reconfigured() const { return reconfigured_; }

 private:
  const control& control_;
  timebase time_;
  bool shp_ = false, shd_ = false;
  sc_core::sc_time idle_time_;
  sc_core::sc_event idle_, reconfigured_;
};

}  // namespace afesim::tda8784
