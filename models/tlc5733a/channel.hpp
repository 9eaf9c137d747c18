#pragma once

#include <array>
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

  /// Reads RT and RB, which count from the next clock on.
  void latch_pins() { pins_v_ = {rt.read(), rb.read()}; }
  /// True if clock() can take only one edge.
  bool references_moved() const { return !(pins_v_[0] == top_v_ && pins_v_[1] == bottom_v_); }

  /// Rising edges of CLK; only one while the clamp is closed. Gives the codes that leave the
  /// pipeline.
  void clock(const double* times_s, std::size_t count, std::uint32_t* codes);
  /// Converts the booked sample, if there is one.
  void take_sample(double now_s);

 private:
  /// Samples that are booked at `from_s`, and taken at `until_s`.
  void convert(const double* from_s, const double* until_s, const double* offsets_v,
               std::size_t count, std::uint32_t* codes);
  void check_inputs(const double* times_s, const float* inputs_v, const double* offsets_v,
                    std::size_t count);

  void follow_references();
  double foot_v() const { return bottom_v_ + zero_scale_v_; }
  double span_v() const { return top_v_ + full_scale_v_ - foot_v(); }

  checker& checks_;
  std::size_t index_;
  double supply_v_;
  timebase time_;
  std::array<double, 2> pins_v_{2.5, 0.5};
  double top_v_ = 2.5;
  double bottom_v_ = 0.5;

  threshold_table thresholds_;
  double zero_scale_v_, full_scale_v_;
  double noise_lsb_, jitter_s_, level_delay_s_;
  std::optional<sample_noise> random_;

  bool booked_ = false;
  std::uint64_t samples_ = 0;
  double booked_s_ = 0;
  double offset_v_ = 0;
  double input_v_ = 0;
  std::uint64_t pipeline_ = 0;  // a byte for each sample, the latest lowest
};

}  // namespace afesim::tlc5733a
