#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "afesim/tda8784.hpp"

#include "models/blocks/output_stage.hpp"
#include "models/blocks/sample_noise.hpp"
#include "models/blocks/threshold_table.hpp"
#include "models/tda8784/agc.hpp"
#include "models/tda8784/control.hpp"
#include "models/tda8784/corner.hpp"

namespace afesim::tda8784 {

/// The 10-bit converter, its pipeline and its output buffers.
class adc : public component {
 public:
  output<sc_dt::sc_lv<10>> d{"d"};
  output<std::uint32_t> two_state_d{"two_state_d"};
  output_stage buffers;

  adc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
      agc& source);

  /// A sampling edge of CLK. Returns the word that it launches.
  std::uint32_t convert(double time_s);
  std::uint64_t conversions() const { return conversions_; }

 private:
  void finish_sample(double time_s);
  void follow_control();

  const control& control_;
  agc& source_;
  double sampling_delay_s_;
  threshold_table thresholds_;
  double offset_lsb_;
  chain_noise noise_;
  double noise_lsb_;  // at the present gain
  std::optional<sample_noise> random_;
  bool sampling_ = false;
  std::vector<std::uint32_t> pipeline_;  // a ring
  std::size_t newest_ = 0;
  std::uint64_t conversions_ = 0;
};

}  // namespace afesim::tda8784
