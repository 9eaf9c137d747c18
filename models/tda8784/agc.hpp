#pragma once

#include <array>
#include <optional>

#include "afesim/tda8784.hpp"

#include "models/tda8784/cds.hpp"
#include "models/tda8784/clamps.hpp"
#include "models/tda8784/lag.hpp"

namespace afesim::tda8784 {

/// The two amplifiers behind the CDS: the programmable one, and the fixed 6 dB.
class agc : public component {
 public:
  output<double> ampout{"ampout"}, agcout{"agcout"};
  probe<double> gain_db{"gain_db"};

  /// Throws std::invalid_argument for a parameter that makes no sense.
  agc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
      cds& source, const clamps& levels);

  /// Takes AGCOUT at a time to come.
  void start_sample(double time_s);
  /// That sample; or AGCOUT at `time_s`, if that is earlier.
  double finish_sample_v(double time_s);
  bool is_watched() const { return ampout.live() || agcout.live(); }

 private:
  void start_of_simulation() override;
  void configure();
  void follow_inputs();
  void show_outputs();
  void plan_refresh();
  double agcout_v() const;
  double ampout_v() const;

  const control& control_;
  timebase time_;
  cds& cds_;
  const clamps& clamps_;
  lag pole_{agc_tau_s(0)};
  double gain_ = 1;
  bool powered_ = false, amplifier_powered_ = false;
  std::optional<double> sample_v_;

  ticks step_;
  ticks gap_ = 0;  // to the next refresh of the pins; 0 after a disturbance
  ticks due_ = 0;
  std::array<double, 4> shown_v_{};
  bool awaits_input_ = false;
  sc_core::sc_event stale_, timer_, quiet_;
};

}  // namespace afesim::tda8784
