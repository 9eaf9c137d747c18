#pragma once

#include <array>

#include "afesim/tda8752.hpp"

#include "models/tda8752/datasheet.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/measure/instruments.hpp"
#include "testbenches/measure/lab.hpp"

namespace afesim::tda8752 {

/// A TDA8752 with an instrument on each pin. It is programmed over the 3-wire bus, and starts in
/// power-down.
struct lab_rig : sc_core::sc_module {
  chip device;
  const part_data& data;
  timebase time;
  std::array<analog_source, 3> inputs;
  oscillator ckext{"ckext"}, ckref{"ckref"};
  sc_core::sc_signal<double> vref{"vref", 2.5};
  sc_core::sc_signal<bool> coast, inv, hsync, clp, oe_n, pwdwn{"pwdwn", true};
  sc_core::sc_signal<bool> ckadco, ckao, ckbo;
  std::array<sc_core::sc_signal<sc_dt::sc_lv<8>>, 3> codes;
  std::array<sc_core::sc_signal<double>, 3> agc;

  lab_rig(const sc_core::sc_module_name& name, const parameters& given)
      : sc_module(name),
        device("chip", given),
        data(data_of(given.part)),
        bus_("bus", 1, 4e6, given.three_wire),
        sen_("sen", !given.three_wire.sen_active_high) {
    processor_.socket(bus_.socket);
    bus_.scl(scl_), bus_.sda(sda_), bus_.sen[0](sen_);
    device.i2c_3w(low_), device.scl(scl_), device.sda(sda_), device.sen(sen_);
    device.rin(inputs[0].out), device.gin(inputs[1].out), device.bin(inputs[2].out);
    device.r(codes[0]), device.g(codes[1]), device.b(codes[2]);
    device.ragc(agc[0]), device.gagc(agc[1]), device.bagc(agc[2]);
    device.ckext(ckext.out), device.ckref(ckref.out), device.coast(coast), device.inv(inv);
    device.vref(vref), device.hsync(hsync), device.clp(clp), device.oe_n(oe_n), device.pwdwn(pwdwn);
    device.ckadco(ckadco), device.ckao(ckao), device.ckbo(ckbo);
  }

  /// Writes the registers that change.
  void program(const settings& fields) {
    const register_values before = std::exchange(written_, encode(fields));
    for (const register_write& each : all_writes(fields)) {
      if (each.value != before[each.subaddress] || each.subaddress == reg::divider) {
        processor_.write(each.subaddress, {each.value});
      }
    }
  }

  void switch_off() {
    ckext.stop();
    ckref.stop();
    pwdwn.write(true);
  }

 private:
  bus_programmer processor_{"processor"};
  three_wire_master bus_;
  sc_core::sc_signal<bool> low_, scl_, sda_, sen_;
  register_values written_ = encode({});
};

void add_pll_experiments(lab& bench, const parameters& given);

}  // namespace afesim::tda8752
