#pragma once

#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/register_file.hpp"

namespace afesim::tda8784 {

/// The two DACs that have pins: the ADC's clamp level, and the spare one.
class dacs : public component {
 public:
  output<double> dacout{"dacout"}, ofdout{"ofdout"};

  dacs(const sc_core::sc_module_name& name, const register_file& registers) : component(name) {
    const auto convert = [this, &registers] {
      const settings& fields = registers.active();
      dacout.drive(registers.in_standby() ? 0 : dacout_v(fields.clamp));
      ofdout.drive(registers.in_standby() || fields.ofd_standby ? 0 : ofdout_v(fields.ofd));
    };
    method("convert", {registers.changed()}, convert, first_run::at_start);
  }
};

}  // namespace afesim::tda8784
