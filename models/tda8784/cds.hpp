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
  input<bool> shp{"shp"}, shd{"shd"};
  probe<double> floating_v{"floating_v"}, signal_v{"signal_v"};
  double_sampler sampler;
  /// Called when something happens that may set the chain moving.
  std::function<void()> on_disturbed;

  cds(const sc_core::sc_module_name& name, const control& steering, checker& checks);

  /// Brings the chain to the present, only to look at it.
  void advance() { sampler.advance(inp.wave(), ind.wave(), time_.now_s()); }
  void catch_up();
  /// Calls the sampler's on_alarm for the instant this long from now, once that has passed.
  void set_alarm_in(double delay_s);

 private:
  void follow_pulses();

  const control& control_;
  timebase time_;
  sc_core::sc_time idle_time_;
  sc_core::sc_event idle_;
};

}  // namespace afesim::tda8784
