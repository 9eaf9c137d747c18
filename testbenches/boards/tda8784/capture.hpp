#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include <systemc>

#include "tlm/src/process.hpp"

namespace afesim::tda8784 {

/// The logic behind the chip: a register on CLK's sampling edge, and the timing generator's flags,
/// delayed to match the ADC's pipeline. It sees nothing but pins.
class capture : public sc_core::sc_module {
 public:
  sc_core::sc_in<bool> clk{"clk"}, sg{"sg"}, active{"active"};
  sc_core::sc_in<sc_dt::sc_lv<10>> d{"d"};

  std::function<void()> on_frame;
  /// Pixels come in reading order, without a code if any bit was X or Z.
  std::function<void(std::optional<std::uint16_t> code)> on_pixel;

  capture(const sc_core::sc_module_name& name, bool samples_on_rise, unsigned pipeline_clocks)
      : sc_module(name), latency_(pipeline_clocks + 1) {
    method("clock", {samples_on_rise ? clk.pos() : clk.neg()}, [this] { clock(); });
  }

 private:
  void clock() {
    sg_history_ = sg_history_ << 1 | (sg.read() ? 1 : 0);
    active_history_ = active_history_ << 1 | (active.read() ? 1 : 0);
    if ((sg_history_ >> latency_ & 0b11) == 0b01) on_frame();
    if ((active_history_ >> latency_ & 1) == 0) return;
    const auto code = static_cast<std::uint16_t>(d.read().get_word(0));
    on_pixel(d.read().get_cword(0) == 0 ? std::optional(code) : std::nullopt);
  }

  unsigned latency_;
  std::uint32_t sg_history_ = 0;
  std::uint32_t active_history_ = 0;
};

}  // namespace afesim::tda8784
