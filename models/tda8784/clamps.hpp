#pragma once

#include <functional>
#include <optional>
#include <tuple>

#include "afesim/tda8784.hpp"

#include "models/tda8784/cds.hpp"
#include "models/tda8784/clamp_loop.hpp"
#include "models/tda8784/level_check.hpp"

namespace afesim::tda8784 {

/// The three loops that set the DC levels: at the input, before the gain and at the ADC.
class clamps : public component {
 public:
  input<bool> clpob{"clpob"}, clpdm{"clpdm"}, clpadc{"clpadc"};
  probe<double> coupling_v{"coupling_v"}, black_v{"black_v"}, vref_v{"vref_v"};

  /// Throws std::invalid_argument for a parameter that makes no sense.
  clamps(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         checker& checks, cds& source);

  /// Called as CLPOB starts.
  std::function<void()> on_line;

  // Both at the time that the CDS has reached.
  double dark_offset_v() const { return black_loop_.volts_at(cds_.sampler.time_s()); }
  double reference_v() const;

 private:
  void configure();
  void follow_pins();
  double couple(double sensor_v);
  void take_pixel();
  void steer_loops();

  const control& control_;
  cds& cds_;
  vref_source vref_;
  bool starts_settled_;
  clamp_loop input_loop_, black_loop_, vref_loop_;
  level_check levels_;
  double_sampler::pixel held_;
  double gain_ = 1;
  double dacout_v_ = 0;
  bool dummy_closed_ = false, black_closed_ = false, adc_closed_ = false;
  bool precharges_ = true;
  bool knew_polarities_ = false;
  std::optional<std::uint64_t> writes_seen_;
  std::optional<std::tuple<bool, bool, bool, bool>> pulse_meaning_;
};

}  // namespace afesim::tda8784
