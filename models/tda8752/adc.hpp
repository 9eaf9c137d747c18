#pragma once

#include <array>
#include <cstdint>

#include "afesim/tda8752.hpp"

#include "models/blocks/output_stage.hpp"
#include "models/blocks/threshold_table.hpp"

namespace afesim::tda8752 {

/// The three 8-bit converters, their out-of-range bits and their output buffers.
class adc : public component {
 public:
  output<sc_dt::sc_lv<8>> r{"r"}, g{"g"}, b{"b"};
  output<sc_dt::sc_logic> ror{"ror"}, gor{"gor"}, bor{"bor"};
  two_state_outputs two_state{"two_state"};
  output_stage buffers;

  adc(const sc_core::sc_module_name& name, const parameters& given);

  /// Adds a channel's codes and out-of-range bits to a batch of words for the buffers.
  void convert(unsigned channel, const float* levels_lsb, std::size_t count,
               std::uint32_t* words) const;

 private:
  std::array<threshold_table, 3> thresholds_;
};

}  // namespace afesim::tda8752
