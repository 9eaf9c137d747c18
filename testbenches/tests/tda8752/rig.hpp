#pragma once

#include "afesim/open_drain_bus.hpp"
#include "afesim/tda8752.hpp"

#include "testbenches/tests/support/kernel.hpp"

namespace afesim::test {

/// A TDA8752 with a signal on every pin that the tests use. Each signal takes one writing process.
struct tda8752_rig : sc_core::sc_module {
  tda8752::chip chip;
  initiator cpu;
  sc_signal<double> rin, gin, bin, vref{"vref", 2.5}, ragc;
  sc_signal<bool> ckref, ckext, coast, inv, hsync, clp, pwdwn, oe_n, supply{"supply", true};
  sc_signal<bool> i2c_3w{"i2c_3w", true}, dis, sen, scl{"scl", true};
  open_drain_bus sda{"sda"};
  sc_signal<bool>& sda_low = sda.new_driver();
  sc_signal<bool> enable, ckadco, ckao, ckbo, ckrefo;
  sc_signal<sc_dt::sc_lv<8>> r, g, b;
  sc_signal<sc_dt::sc_logic> ror;

  explicit tda8752_rig(const tda8752::parameters& given = {},
                       const sc_core::sc_module_name& name = unique("rig"))
      : sc_module(name), chip("chip", given) {
    cpu.socket(chip.socket);
    chip.rin(rin), chip.gin(gin), chip.bin(bin), chip.vref(vref), chip.ragc(ragc);
    chip.ckref(ckref), chip.ckext(ckext), chip.coast(coast), chip.inv(inv);
    chip.hsync(hsync), chip.clp(clp), chip.pwdwn(pwdwn), chip.oe_n(oe_n), chip.supply(supply);
    chip.i2c_3w(i2c_3w), chip.dis(dis), chip.sen(sen), chip.scl(scl);
    chip.sda(sda.line), chip.sda_pull(sda.new_driver());
    chip.ckadco(ckadco), chip.ckao(ckao), chip.ckbo(ckbo), chip.ckrefo(ckrefo);
    chip.r(r), chip.g(g), chip.b(b), chip.ror(ror), chip.two_state.enable(enable);
  }

  void set(unsigned subaddress, unsigned value) {
    REQUIRE(cpu.write(subaddress, {static_cast<std::uint8_t>(value)}) == tlm::TLM_OK_RESPONSE);
  }
  void program(const tda8752::settings& fields) {
    for (const auto& each : tda8752::all_writes(fields)) set(each.subaddress, each.value);
  }
  /// The red code that a flip-flop on CKADCO takes, once the pipeline has the present input.
  unsigned red() {
    for (int edge = 0; edge < 3; ++edge) wait(ckadco.posedge_event());
    return r.read().to_uint();
  }
  template <class T>
  const sc_signal<T>& probe(const std::string& path) const {
    return dynamic_cast<sc_signal<T>&>(
        *sc_core::sc_find_object((chip.name() + ("." + path)).c_str()));
  }
  names rules() const { return rules_in(chip.violations()); }
};

inline tda8752::parameters of_part(tda8752::variant part, start_mode start = start_mode::cold) {
  tda8752::parameters given;
  given.part = part;
  given.start = start;
  return given;
}

/// Loop settings from the columns of Table 13, as register codes.
inline tda8752::settings loop_of(unsigned divider, unsigned vco, unsigned ip, unsigned z) {
  tda8752::settings fields;
  fields.divider = divider;
  fields.vco = vco;
  fields.ip = ip;
  fields.z = z;
  return fields;
}

// Table 13's SVGA row, at exactly 50 MHz.
inline constexpr double svga_line_s = 1040 * 20 * ns;
inline tda8752::settings svga_loop() {
  return loop_of(1040, 0b10, 0b101, 0b101);
}

}  // namespace afesim::test
