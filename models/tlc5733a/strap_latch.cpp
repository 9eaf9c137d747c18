#include "models/tlc5733a/strap_latch.hpp"

#include "models/core/process.hpp"

namespace afesim::tlc5733a {

strap_latch::strap_latch(const sc_core::sc_module_name& name, chip& device)
    : sc_module(name), pins_{&device.mode0,  &device.mode1,  &device.nt_pal, &device.clpen,
                             &device.oe_a_n, &device.oe_b_n, &device.oe_c_n} {
  // A process of its own, since a signal takes one writer and a socket many. It runs at the start
  // for the sake of a debug write during elaboration.
  method(
      "drive", {written_}, [this] { drive(); }, first_run::at_start);
}

void strap_latch::write(unsigned address, std::uint8_t value) {
  value_ = value;
  tap_(address, value);
  written_.notify(sc_core::SC_ZERO_TIME);
}

void strap_latch::drive() {
  for (std::size_t bit = 0; bit < pins_.size(); ++bit) {
    if (!pins_[bit]->rests()) continue;
    auto& rest = dynamic_cast<sc_core::sc_signal<bool>&>(*pins_[bit]->get_interface());
    rest.write((value_ >> bit & 1) != 0);
  }
}

std::uint8_t strap_latch::pin_levels() const {
  unsigned levels = 0;
  for (std::size_t bit = 0; bit < pins_.size(); ++bit) levels |= pins_[bit]->read() ? 1U << bit : 0;
  return static_cast<std::uint8_t>(levels);
}

}  // namespace afesim::tlc5733a
