#include "models/tda8752/adc.hpp"

#include <stdexcept>
#include <utility>

#include "models/tda8752/corner.hpp"
#include "tlm/src/process.hpp"

namespace afesim::tda8752 {

namespace {

constexpr unsigned first_range_bit = 24;

// Characteristics, data timing and 3-state output delay time.
output_delays delays_of(const parameters& given) {
  const part_data& data = data_of(given.part);
  output_delays delays;
  delays.hold_s = figure::output_hold(data).in(given.corner, given.errors.output_hold_s);
  delays.valid_s = figure::output_valid(data).in(given.corner, given.errors.output_valid_s);
  if (delays.hold_s > delays.valid_s) {
    throw std::invalid_argument("the output hold time, " + quantity_text(delays.hold_s, "s", 3) +
                                ", must not be after the valid time, " +
                                quantity_text(delays.valid_s, "s", 3));
  }
  delays.z_to_high_s = 12e-9;
  delays.z_to_low_s = 10e-9;
  delays.high_to_z_s = 50e-9;
  delays.low_to_z_s = 65e-9;
  return delays;
}

threshold_table thresholds_of(const parameters& given, unsigned channel) {
  return {255, nonlinearity_of(given), noise(given.seed, stream::thresholds + channel)};
}

}  // namespace

adc::adc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         sampler sample)
    : component(name),
      buffers("buffers", given.timing, delays_of(given)),
      control_(steering),
      sample_(std::move(sample)),
      thresholds_{thresholds_of(given, 0), thresholds_of(given, 1), thresholds_of(given, 2)} {
  buffers.add_bus(0, r, two_state.r);
  buffers.add_bus(8, g, two_state.g);
  buffers.add_bus(16, b, two_state.b);
  buffers.add_bit(first_range_bit, ror, two_state.ror);
  buffers.add_bit(first_range_bit + 1, gor, two_state.gor);
  buffers.add_bit(first_range_bit + 2, bor, two_state.bor);
  buffers.enable(two_state.enable);
  // One process for both, as the sampler drives the AGC pins and a signal takes one writer.
  method("convert", {clock.pos(), control_.changed()}, [this] {
    if (floats_ || control_.power() != power_state::on) {
      follow_power();
    } else if (clock.posedge()) {
      convert();
    }
  });
}

void adc::convert() {
  const double now_s = time_.now_s();
  const std::array<double, 3> levels_lsb = sample_(now_s, conversions_);
  logic_word word;
  for (unsigned channel = 0; channel < 3; ++channel) {
    const conversion result = thresholds_[channel].convert(levels_lsb[channel]);
    word.value |= result.code << 8 * channel;
    word.value |= (result.out_of_range ? 1U : 0U) << (first_range_bit + channel);
  }
  buffers.launch(word);
  ++conversions_;
  period_s_ = now_s - last_edge_s_;
  last_edge_s_ = now_s;
}

void adc::follow_power() {
  sample_(time_.now_s(), conversions_);
  floats_ = control_.power() == power_state::off;
  buffers.launch({0, 0, floats_ ? ~0U : 0U});
}

double adc::clock_hz() const {
  return conversions_ > 1 && time_.now_s() - last_edge_s_ < 2 * period_s_ ? 1 / period_s_ : 0;
}

}  // namespace afesim::tda8752
