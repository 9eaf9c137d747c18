#pragma once

// Verilator 5.006 shows a `real` port as a uint64_t, and cuts its value to a whole number on the
// way. Compile the Verilated sources with `-include afesim/verilator_real.hpp`, and the port
// carries the number's bits instead. The wires below then join it to a chip's analog pin: bind the
// port to `bits` and the pin to `volts`. They also suit a 64-bit port with $realtobits behind it.

#include <cstdint>
#include <cstring>

#include <systemc>

namespace afesim {

/// From a Verilated output to an analog input.
struct real_from_rtl : sc_core::sc_module {
  sc_core::sc_signal<std::uint64_t> bits{"bits"};
  sc_core::sc_signal<double> volts{"volts"};

  explicit real_from_rtl(const sc_core::sc_module_name& name);
};

/// From an analog output to a Verilated input.
struct real_to_rtl : sc_core::sc_module {
  sc_core::sc_signal<double> volts{"volts"};
  sc_core::sc_signal<std::uint64_t> bits{"bits"};

  explicit real_to_rtl(const sc_core::sc_module_name& name);
};

namespace detail {

template <class Whole>
std::uint64_t to_port(Whole value) {
  return value;
}
inline std::uint64_t to_port(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}
inline void from_port(std::uint64_t& value, std::uint64_t bits) {
  value = bits;
}
inline void from_port(double& value, std::uint64_t bits) {
  std::memcpy(&value, &bits, sizeof value);
}

}  // namespace detail

}  // namespace afesim

#if __has_include(<verilated.h>)
// First, since it brings the global names that verilated.h expects.
#include <verilated_sc.h>
// Then the macros to replace.
#include <verilated.h>
#undef VL_ASSIGN_SQQ
#undef VL_ASSIGN_QSQ
#define VL_ASSIGN_SQQ(width, port, variable) \
  { (port).write(::afesim::detail::to_port(variable)); }
#define VL_ASSIGN_QSQ(width, variable, port) \
  { ::afesim::detail::from_port((variable), VL_CLEAN_QQ((width), (width), (port).read())); }
#endif
