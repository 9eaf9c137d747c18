#include "models/tda8752/adc.hpp"

#include <utility>

#include "models/blocks/quantiser.hpp"
#include "models/tda8752/datasheet.hpp"
#include "tlm/src/process.hpp"

namespace afesim::tda8752 {

namespace {

constexpr unsigned first_range_bit = 24;

// Characteristics, data timing and 3-state output delay time.
output_delays delays_of(const part_data& data) {
  output_delays delays;
  delays.hold_s = data.output_hold_s;
  delays.valid_s = data.output_valid_s;
  delays.z_to_high_s = 12e-9;
  delays.z_to_low_s = 10e-9;
  delays.high_to_z_s = 50e-9;
  delays.low_to_z_s = 65e-9;
  return delays;
}

}  // namespace

adc::adc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         sampler sample)
    : component(name),
      buffers("buffers", given.timing, delays_of(data_of(given.part))),
      control_(steering),
      sample_(std::move(sample)) {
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
  const std::array<double, 3> levels_lsb = sample_(now_s);
  logic_word word;
  for (unsigned channel = 0; channel < 3; ++channel) {
    const conversion result = quantise(levels_lsb[channel], 255);
    word.value |= result.code << 8 * channel;
    word.value |= (result.out_of_range ? 1U : 0U) << (first_range_bit + channel);
  }
  buffers.launch(word);
  ++conversions_;
  period_s_ = now_s - last_edge_s_;
  last_edge_s_ = now_s;
}

void adc::follow_power() {
  sample_(time_.now_s());
  floats_ = control_.power() == power_state::off;
  buffers.launch({0, 0, floats_ ? ~0U : 0U});
}

double adc::clock_hz() const {
  return conversions_ > 1 && time_.now_s() - last_edge_s_ < 2 * period_s_ ? 1 / period_s_ : 0;
}

}  // namespace afesim::tda8752
