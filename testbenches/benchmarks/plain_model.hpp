#pragma once

#include <array>
#include <cstdint>

#include <systemc>

#include "models/core/process.hpp"

namespace afesim {

/// The speed baseline, the simplest possible ADC model: a clock, a source of three changing
/// voltages, a quantiser and a sink.
struct plain_model : sc_core::sc_module {
  sc_core::sc_clock clock{"clock", 1 / 108e6, sc_core::SC_SEC};
  std::array<sc_core::sc_signal<double>, 3> volts;
  std::array<sc_core::sc_signal<unsigned>, 3> codes;
  std::uint64_t clocks = 0;
  std::uint64_t sum = 0;

  explicit plain_model(const sc_core::sc_module_name& name) : sc_module(name) {
    method("source", {clock.posedge_event()}, [this] {
      ++clocks;
      for (unsigned i = 0; i < 3; ++i)
        volts[i].write(static_cast<double>((clocks * 37 + i) % 256) / 256);
    });
    method("quantise", {clock.posedge_event()}, [this] {
      for (unsigned i = 0; i < 3; ++i) codes[i].write(static_cast<unsigned>(volts[i].read() * 256));
    });
    method("sink", {clock.posedge_event()}, [this] {
      for (const auto& code : codes) sum += code.read();
    });
  }
};

}  // namespace afesim
