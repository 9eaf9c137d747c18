#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>

#include "afesim/tda8752.hpp"

#include "models/blocks/threshold_table.hpp"
#include "models/core/output_stage.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8752/corner.hpp"

namespace afesim::tda8752 {

/// The three 8-bit converters, their out-of-range bits and their output buffers.
class adc : public component {
 public:
  output<sc_dt::sc_lv<8>> r{"r"}, g{"g"}, b{"b"};
  output<sc_dt::sc_logic> ror{"ror"}, gor{"gor"}, bor{"bor"};
  two_state_outputs two_state{"two_state"};
  output_stage buffers;

  adc(const sc_core::sc_module_name& name, const parameters& given)
      : component(name),
        buffers("buffers", given.timing, delays_of(given), given.seed),
        thresholds_{thresholds_of(given, 0), thresholds_of(given, 1), thresholds_of(given, 2)} {
    buffers.add_bus(0, r, two_state.r);
    buffers.add_bus(8, g, two_state.g);
    buffers.add_bus(16, b, two_state.b);
    buffers.add_bit(first_range_bit, ror, two_state.ror);
    buffers.add_bit(first_range_bit + 1, gor, two_state.gor);
    buffers.add_bit(first_range_bit + 2, bor, two_state.bor);
    buffers.enable(two_state.enable);
  }

  /// Adds a channel's codes and out-of-range bits to a batch of words for the buffers.
  void convert(unsigned channel, const float* levels_lsb, std::size_t count,
               std::uint32_t* words) const {
    thresholds_.at(channel).convert(levels_lsb, count, [=](std::size_t i, conversion result) {
      words[i] |= result.code << 8 * channel | result.out_of_range << (first_range_bit + channel);
    });
  }

 private:
  static constexpr unsigned first_range_bit = 24;

  static output_delays delays_of(const parameters& given) {
    const part_data& data = data_of(given.part);
    output_delays delays;
    delays.hold_s = figure::output_hold(data).in(given.corner, given.errors.output_hold_s);
    delays.valid_s = figure::output_valid(data).in(given.corner, given.errors.output_valid_s);
    if (delays.hold_s > delays.valid_s) {
      throw std::invalid_argument("the output hold time, " + quantity_text(delays.hold_s, "s", 3) +
                                  ", must not be after the valid time, " +
                                  quantity_text(delays.valid_s, "s", 3));
    }
    delays.z_to_high_s = data.sheet.row("t_dZH").typical();
    delays.z_to_low_s = data.sheet.row("t_dZL").typical();
    delays.high_to_z_s = data.sheet.row("t_dHZ").typical();
    delays.low_to_z_s = data.sheet.row("t_dLZ").typical();
    return delays;
  }

  static threshold_table thresholds_of(const parameters& given, unsigned channel) {
    return {255, nonlinearity_of(given), noise(given.seed, stream::thresholds + channel)};
  }

  std::array<threshold_table, 3> thresholds_;
};

}  // namespace afesim::tda8752
