#pragma once

// Hands a chip's outputs to a simulator as they are written, without the kernel's update phase.

#include <cstdint>
#include <memory>

#include <systemc>

#include "models/core/output_stage.hpp"

namespace afesim::hdl {

/// SystemC's planes: (0, 1) is Z and (1, 1) is X.
inline logic_word word_of_planes(std::uint32_t data, std::uint32_t control) {
  return {data & ~control, data & control, ~data & control};
}
inline logic_word word_of(bool level) {
  return {level ? 1U : 0U};
}
inline logic_word word_of(const sc_dt::sc_logic& bit) {
  const auto code = static_cast<std::uint32_t>(bit.value());
  return word_of_planes(code & 1, code >> 1);
}
inline logic_word word_of(const sc_dt::sc_lv_base& bus) {
  return word_of_planes(bus.get_word(0), bus.get_cword(0));
}

/// Calls take(value) at each write. Unless a tracer listens, that is all that a write does.
template <class T, class Take>
class reporting_signal : public sc_core::sc_signal<T> {
 public:
  reporting_signal(output<T>& port, Take take)
      : sc_core::sc_signal<T>(sc_core::sc_gen_unique_name("output")), take_(take) {
    port.bind(*this);
    take_(this->read());
  }

  void write(const T& level) override {
    take_(level);
    if (this->m_change_event_p != nullptr || timebase::now() == 0)
      sc_core::sc_signal<T>::write(level);
  }

 private:
  Take take_;
};

/// Binds a digital output to a signal that calls take(logic_word). Returns null for another port.
template <class Take>
std::unique_ptr<sc_core::sc_interface> report_words(sc_core::sc_port_base& port, Take take) {
  std::unique_ptr<sc_core::sc_interface> made;
  const auto convert = [take](const auto& level) { take(word_of(level)); };
  const auto bind_if = [&](auto* typed) {
    if (typed != nullptr) made.reset(new reporting_signal(*typed, convert));
  };
  bind_if(dynamic_cast<output<bool>*>(&port));
  bind_if(dynamic_cast<output<sc_dt::sc_logic>*>(&port));
  bind_if(dynamic_cast<output<sc_dt::sc_lv<8>>*>(&port));
  bind_if(dynamic_cast<output<sc_dt::sc_lv<10>>*>(&port));
  return made;
}

}  // namespace afesim::hdl
