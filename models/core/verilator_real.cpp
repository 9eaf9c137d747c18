#include "afesim/verilator_real.hpp"

#include "models/core/process.hpp"

namespace afesim {

real_from_rtl::real_from_rtl(const sc_core::sc_module_name& name) : sc_module(name) {
  method("convert", {bits.value_changed_event()}, [this] {
    double value = 0;
    detail::from_port(value, bits.read());
    volts.write(value);
  });
}

real_to_rtl::real_to_rtl(const sc_core::sc_module_name& name) : sc_module(name) {
  method("convert", {volts.value_changed_event()},
         [this] { bits.write(detail::to_port(volts.read())); });
}

}  // namespace afesim
