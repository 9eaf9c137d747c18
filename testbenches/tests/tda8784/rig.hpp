#pragma once

#include <map>

#include "afesim/tda8784.hpp"

#include "testbenches/tests/support/kernel.hpp"

namespace afesim::test {

inline constexpr unsigned positive_pulses = 0b011000;  // D3 and D4
inline constexpr double lowest_gain = 1.67880;         // 4.5 dB

/// A TDA8784 with INP and IND joined, and a signal on every other pin.
struct rig : sc_core::sc_module {
  tda8784::chip chip;
  initiator cpu;
  sc_signal<double> in{"in", 3}, ampout, agcout, dacout, ofdout;
  sc_signal<bool> clk, shp, shd, clpob, clpdm, clpadc, stdby, oe_n, sen{"sen", true}, sclk, sdata;
  sc_signal<sc_dt::sc_lv<10>> d;
  sc_signal<std::uint32_t> plain_d;
  sc_signal<bool> enable;
  double floating_v = 3;

  explicit rig(const tda8784::parameters& given = {},
               const sc_core::sc_module_name& name = unique("rig"))
      : sc_module(name), chip("chip", given) {
    cpu.socket(chip.socket);
    chip.inp(in), chip.ind(in), chip.clk(clk), chip.shp(shp), chip.shd(shd);
    chip.clpob(clpob), chip.clpdm(clpdm), chip.clpadc(clpadc), chip.stdby(stdby), chip.oe_n(oe_n);
    chip.sen(sen), chip.sclk(sclk), chip.sdata(sdata);
    chip.ampout(ampout), chip.agcout(agcout), chip.dacout(dacout), chip.ofdout(ofdout);
    chip.d(d), chip.two_state.d(plain_d), chip.two_state.enable(enable);
  }

  void set(unsigned address, unsigned value) {
    const bytes word{static_cast<std::uint8_t>(value), static_cast<std::uint8_t>(value >> 8)};
    REQUIRE(cpu.write(std::uint64_t{2} * address, word) == tlm::TLM_OK_RESPONSE);
    pause(10 * ns);
  }
  void program() {
    pause(100 * ns);
    for (unsigned address = 0; address < 5; ++address)
      set(address, address == 3 ? positive_pulses : 0);
  }
  void sample(double signal_v) {
    in.write(floating_v);
    pulse(shp, 40 * ns);
    pause(10 * ns);
    in.write(floating_v - signal_v);
    pulse(shd, 40 * ns);
  }
  /// Each lasts 200 ns, so that everything settles.
  void pixels(double signal_v, int count) {
    for (int i = 0; i < count; ++i) {
      sample(signal_v);
      pause(40 * ns);
      pulse(clk, 30 * ns);
      pause(40 * ns);
    }
  }
  void clamp(sc_signal<bool>& pin, double signal_v, int count) {
    pixels(signal_v, 1);
    pin.write(true);
    pixels(signal_v, count);
    pin.write(false);
    pause(1 * ns);
  }
  unsigned code_of(double signal_v) {
    pixels(signal_v, 3);
    return d.read().to_uint();
  }

  struct serial_timing {
    double sen_setup_s = 50 * ns, setup_s = 50 * ns, hold_s = 50 * ns, sen_hold_s = 50 * ns;
    double period_s = 250 * ns;
  };
  /// SDATA has the wrong level outside its set-up and hold times.
  void shift(const std::string& bits, const serial_timing& timing) {
    const double first_s = now_s() + 1 * us;
    const auto edge_s = [&](std::size_t i) {
      return first_s + timing.period_s * static_cast<double>(i);
    };
    std::multimap<double, std::pair<sc_signal<bool>*, bool>> changes{
        {first_s - timing.sen_setup_s, {&sen, false}},
        {edge_s(bits.size() - 1) + timing.sen_hold_s, {&sen, true}}};
    for (std::size_t i = 0; i < bits.size(); ++i) {
      changes.insert({{edge_s(i) - timing.setup_s, {&sdata, bits[i] == '1'}},
                      {edge_s(i), {&sclk, true}},
                      {edge_s(i) + timing.hold_s, {&sdata, bits[i] != '1'}},
                      {edge_s(i) + 90 * ns, {&sclk, false}}});
    }
    for (const auto& [time_s, change] : changes) {
      pause_until(time_s);
      change.first->write(change.second);
    }
    pause(10 * ns);
  }
  void shift(const std::string& bits) { shift(bits, {}); }

  double probe(const std::string& name) const {
    const std::string path = chip.name() + (".clamps." + name);
    return dynamic_cast<sc_signal<double>&>(*sc_core::sc_find_object(path.c_str())).read();
  }
  names rules() const { return rules_in(chip.violations()); }
};

inline double volts_for(double code) {
  return code * 2 / 1023 / lowest_gain;
}

}  // namespace afesim::test
