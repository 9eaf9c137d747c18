#pragma once

#include <cstdint>
#include <optional>

#include "models/blocks/analog_input.hpp"
#include "models/blocks/sample_noise.hpp"
#include "models/blocks/threshold_table.hpp"
#include "models/tlc5733a/clamp.hpp"

namespace afesim::tlc5733a {

/// One ADC, from its input and reference pins to the end of its pipeline.
///
/// A sample is taken after its clock edge. To save an event a clock, `clock` only books it, and it
/// is read from the input's past at the next edge.
class channel : public component {
 public:
  /// The input's past goes back this far. If the clock is slower, call take_sample() in between.
  static constexpr double longest_wait_s = 1e-6;

  input<double> rt{"rt", 2.5}, rb{"rb", 0.5};
  analog_input source;
  clamp feedback;

  channel(const sc_core::sc_module_name& name, const parameters& given, checker& checks,
          std::size_t index);

  /// A rising edge of CLK. Returns the code that leaves the pipeline.
  unsigned clock(double now_s);
  /// Converts the booked sample, if there is one.
  void take_sample(double now_s);

 private:
  void follow_references();
  double level_lsb(double volts) const;

  checker& checks_;
  std::size_t index_;
  double supply_v_;
  double top_v_ = 2.5;
  double bottom_v_ = 0.5;

  threshold_table thresholds_;
  double zero_scale_v_, full_scale_v_;
  double noise_lsb_, jitter_s_, level_delay_s_;
  std::optional<sample_noise> random_;

  bool booked_ = false;
  std::uint64_t samples_ = 0;
  double sample_s_ = 0;
  double offset_v_ = 0;
  double input_v_ = 0;
  std::uint64_t pipeline_ = 0;  // a byte for each sample, the latest lowest
};

}  // namespace afesim::tlc5733a
