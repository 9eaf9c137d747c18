#include "afesim/tda8784.hpp"

#include "models/blocks/pulse_check.hpp"
#include "models/tda8784/adc.hpp"
#include "models/tda8784/dacs.hpp"
#include "models/tda8784/sample_check.hpp"

namespace afesim::tda8784 {

namespace {

// Characteristics, ADC.
pulse_check::limits clk_limits() {
  return {limit{"clk_high", "CLK high time t_CPH", "s", 15e-9},
          limit{"clk_low", "CLK low time t_CPL", "s", 15e-9},
          limit{"clk_rate", "CLK frequency", "Hz", 0, 18e6}};
}

// Table 1, the times under Figure 4, and the Characteristics' serial interface.
shift_slave::protocol serial_protocol() {
  constexpr double least_s = 4e-9;
  shift_slave::protocol rules;
  rules.enable_level = false;
  rules.frame_clocks = {"word_length", "serial word length", "bits", 13, 13};
  rules.enable_setup = {"sen_setup", "time from SEN to the first SCLK", "s", least_s};
  rules.enable_hold = limit{"sen_hold", "time from the last SCLK to SEN", "s", least_s};
  rules.data_setup = {"sdata_setup", "SDATA set-up time", "s", least_s};
  rules.data_hold = {"sdata_hold", "SDATA hold time", "s", least_s};
  rules.clock_rate = limit{"sclk_rate", "SCLK frequency", "Hz", 0, 5e6};
  return rules;
}

}  // namespace

std::vector<std::string> violation_ids() {
  return violation_ids_of(
      "tda8784", {"shp_width", "shd_width", "shp_shd_overlap", "shd_to_clk", "clk_high", "clk_low",
                  "clk_rate", "sclk_rate", "sen_setup", "sen_hold", "sdata_setup", "sdata_hold",
                  "word_length", "reserved_bits", "reserved_address", "register_unwritten",
                  "input_amplitude", "dark_offset", "input_range"});
}

struct chip::blocks {
  blocks(chip& pins, const parameters& given)
      : checks(pins.name(), violation_ids(), given.checks),
        steering("control", given, checks),
        target("tlm", pins.socket, steering),
        serial("serial", steering, checks, serial_protocol()),
        sampler("cds", steering, checks),
        loops("clamps", given, steering, checks, sampler),
        amplifiers("agc", given, steering, sampler, loops),
        levels("dacs", steering),
        converter("adc", given, steering, amplifiers),
        pulses("sample_check", steering, checks),
        clk_check("clk_check", checks, clk_limits(), [this] { return !steering.in_standby(); }) {}

  checker checks;
  control steering;
  register_target target;
  shift_slave serial;
  cds sampler;
  clamps loops;
  agc amplifiers;
  dacs levels;
  adc converter;
  sample_check pulses;
  pulse_check clk_check;
};

chip::chip(const sc_core::sc_module_name& name, const parameters& given)
    : component(name), blocks_(std::make_unique<blocks>(*this, given)) {
  blocks& inside = *blocks_;
  inside.steering.stdby(stdby);
  inside.serial.enable(sen);
  inside.serial.clock(sclk);
  inside.serial.data(sdata);

  inside.sampler.inp.in(inp);
  inside.sampler.ind.in(ind);
  inside.sampler.shp(shp);
  inside.sampler.shd(shd);
  inside.loops.clpob(clpob);
  inside.loops.clpdm(clpdm);
  inside.loops.clpadc(clpadc);
  inside.amplifiers.ampout(ampout);
  inside.amplifiers.agcout(agcout);
  inside.levels.dacout(dacout);
  inside.levels.ofdout(ofdout);

  inside.converter.clk(clk);
  inside.converter.d(d);
  inside.converter.two_state_d(two_state.d);
  inside.converter.buffers.oe_n(oe_n);
  inside.converter.buffers.enable(two_state.enable);

  inside.pulses.shp(shp);
  inside.pulses.shd(shd);
  inside.pulses.clk(clk);
  inside.clk_check.in(clk);
}

chip::~chip() = default;

const register_values& chip::registers() const {
  return blocks_->steering.values();
}

const settings& chip::active_settings() const {
  return blocks_->steering.active();
}

const std::vector<violation>& chip::violations() const {
  return blocks_->checks.violations();
}

measurements chip::measure() const {
  const control& steering = blocks_->steering;
  const double supply_a = supply_current_a(steering.active(), steering.in_standby());
  return {blocks_->converter.conversions(), steering.writes(), supply_a, supply_v * supply_a};
}

}  // namespace afesim::tda8784
