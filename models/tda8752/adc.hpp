#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "afesim/tda8752.hpp"

#include "models/blocks/output_stage.hpp"
#include "models/blocks/threshold_table.hpp"
#include "models/tda8752/control.hpp"

namespace afesim::tda8752 {

/// The three 8-bit converters, their out-of-range bits and their output buffers.
class adc : public component {
 public:
  /// Gives the red, green and blue levels of a numbered sample, taken now, in LSB.
  using sampler = std::function<std::array<double, 3>(double now_s, std::uint64_t sample)>;

  input<bool> clock{"clock"};
  output<sc_dt::sc_lv<8>> r{"r"}, g{"g"}, b{"b"};
  output<sc_dt::sc_logic> ror{"ror"}, gor{"gor"}, bor{"bor"};
  two_state_outputs two_state{"two_state"};
  output_stage buffers;

  adc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
      sampler sample);

  std::uint64_t conversions() const { return conversions_; }
  /// 0 if the clock has stopped.
  double clock_hz() const;

 private:
  void convert();
  void follow_power();

  const control& control_;
  sampler sample_;
  std::array<threshold_table, 3> thresholds_;
  timebase time_;
  bool floats_ = false;
  std::uint64_t conversions_ = 0;
  double last_edge_s_ = 0;
  double period_s_ = 0;
};

}  // namespace afesim::tda8752
