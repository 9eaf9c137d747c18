#pragma once

#include "afesim/pins.hpp"

#include "models/core/process.hpp"
#include "models/tda8784/control.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

/// The two DACs that have pins: the ADC's clamp level, and the spare one.
class dacs : public component {
 public:
  output<double> dacout{"dacout"}, ofdout{"ofdout"};

  dacs(const sc_core::sc_module_name& name, const control& steering) : component(name) {
    const auto convert = [this, &steering] {
      const settings& fields = steering.active();
      dacout.drive(steering.in_standby() ? 0 : dacout_v(fields.clamp));
      ofdout.drive(steering.in_standby() || fields.ofd_standby ? 0 : ofdout_v(fields.ofd));
    };
    method("convert", {steering.changed()}, convert, first_run::at_start);
  }
};

}  // namespace afesim::tda8784
