#pragma once

#include <cmath>

#include "afesim/tlc5733a.hpp"

#include "testbenches/tests/support/kernel.hpp"

namespace afesim::test {

/// The voltage of a level, between the references of 0.5 V and 2.5 V.
inline double volts_of(double level_lsb) {
  return 0.5 + level_lsb * 2 / 256;
}

template <class T>
const sc_signal<T>& probe_of(const sc_core::sc_object& chip, const std::string& path) {
  return dynamic_cast<sc_signal<T>&>(
      *sc_core::sc_find_object((chip.name() + ("." + path)).c_str()));
}

/// A TLC5733A in 4:4:4, with a signal on every pin that the tests use.
struct tlc5733a_rig : sc_core::sc_module {
  tlc5733a::chip chip;
  sc_signal<double> ain{"ain", 1.5}, bin{"bin", 1.5}, cin{"cin", 1.5}, clpv_a, clpv_b;
  sc_signal<double> rt_b{"rt_b", 2.5}, rb_b{"rb_b", 0.5};
  sc_signal<bool> clk, init, clpen, extclp, nt_pal, mode0{"mode0", true}, mode1, test;
  sc_signal<bool> oe_a_n, oe_b_n, oe_c_n, enable_b;
  sc_signal<sc_dt::sc_lv<8>> ad, bd, cd;
  sc_signal<std::uint32_t> two_state_bd;
  double period_s;

  /// Without a period, the test drives CLK.
  explicit tlc5733a_rig(const tlc5733a::parameters& given = {}, double period = 70 * ns,
                        const sc_core::sc_module_name& name = unique("rig"))
      : sc_module(name), chip("chip", given), period_s(period) {
    chip.ain(ain), chip.bin(bin), chip.cin(cin), chip.clpv_a(clpv_a), chip.clpv_b(clpv_b);
    chip.rt_b(rt_b), chip.rb_b(rb_b), chip.clk(clk), chip.init(init), chip.test(test);
    chip.clpen(clpen), chip.extclp(extclp), chip.nt_pal(nt_pal);
    chip.mode0(mode0), chip.mode1(mode1);
    chip.oe_a_n(oe_a_n), chip.oe_b_n(oe_b_n), chip.oe_c_n(oe_c_n);
    chip.ad(ad), chip.bd(bd), chip.cd(cd);
    chip.two_state.bd(two_state_bd), chip.two_state.enable_b(enable_b);
    if (period_s > 0) run_clock(clk, period_s, period_s / 2, period_s);
  }

  double edge_s(double clock) const { return (clock + 1) * period_s; }
  /// Waits until half a period before a rising edge.
  void before(double clock) const { pause_until(edge_s(clock - 0.5)); }
  /// The rising edge that a time falls on.
  long clock_at(double time_s) const {
    const long clock = std::lround(time_s / period_s) - 1;
    CHECK(time_s == near(edge_s(static_cast<double>(clock)), 1 * ps));
    return clock;
  }
  /// What a bus shows once the present input has come through.
  unsigned settled(const sc_signal<sc_dt::sc_lv<8>>& bus) const {
    pause(10 * period_s);
    return bus.read().to_uint();
  }
  names rules() const { return rules_in(chip.violations()); }
};

}  // namespace afesim::test
