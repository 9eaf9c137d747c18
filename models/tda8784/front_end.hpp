#pragma once

#include <optional>
#include <tuple>

#include "afesim/tda8784.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/tda8784/control.hpp"
#include "models/tda8784/level_check.hpp"
#include "models/tda8784/signal_chain.hpp"

namespace afesim::tda8784 {

/// The pins of the CDS, the AGC and the clamps, around their signal_chain.
class front_end : public component {
 public:
  analog_input inp, ind;
  input<bool> shp{"shp"}, shd{"shd"};
  input<bool> clpob{"clpob"}, clpdm{"clpdm"}, clpadc{"clpadc"};
  output<double> ampout{"ampout"}, agcout{"agcout"};
  probe<double> coupling_v{"coupling_v"}, black_v{"black_v"}, vref_v{"vref_v"};

  front_end(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
            checker& checks);

  /// AGCOUT at the present time.
  double sample_v();

 private:
  void catch_up();
  void configure();
  void follow_sample_pulses();
  void follow_clamp_pulses();
  void show_outputs();

  const control& control_;
  bool starts_settled_;
  timebase time_;
  signal_chain chain_;
  level_check levels_;
  std::optional<std::tuple<bool, bool, bool, bool>> pulse_meaning_;
  bool knew_polarities_ = false;
  bool loops_moved_ = false;
  sc_core::sc_time idle_time_;
  sc_core::sc_event idle_;
  sc_core::sc_event stale_;
};

}  // namespace afesim::tda8784
