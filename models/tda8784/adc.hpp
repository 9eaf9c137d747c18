#pragma once

#include <cstdint>
#include <vector>

#include "afesim/tda8784.hpp"

#include "models/blocks/output_stage.hpp"
#include "models/tda8784/agc.hpp"
#include "models/tda8784/control.hpp"

namespace afesim::tda8784 {

/// The 10-bit converter, its pipeline and its output buffers.
class adc : public component {
 public:
  input<bool> clk{"clk"};
  output<sc_dt::sc_lv<10>> d{"d"};
  output<std::uint32_t> two_state_d{"two_state_d"};
  output_stage buffers;

  adc(const sc_core::sc_module_name& name, const parameters& given, control& steering, agc& source);

  std::uint64_t conversions() const { return conversions_; }

 private:
  void convert();
  void finish_sample();
  void follow_standby();

  control& control_;
  agc& source_;
  double sampling_delay_s_;
  bool sampling_ = false;
  std::vector<std::uint32_t> pipeline_;  // a ring, indexed by the conversion's number
  std::uint64_t conversions_ = 0;
};

}  // namespace afesim::tda8784
