#include "afesim/tda8784.hpp"

#include "models/tda8784/dacs.hpp"
#include "models/tda8784/evidence.hpp"
#include "models/tda8784/pixel_path.hpp"

namespace afesim::tda8784 {

namespace {

shift_slave::protocol serial_protocol(const checker& checks) {
  constexpr double bits = address_bits + data_bits;
  shift_slave::protocol rules;
  rules.enable_level = false;
  rules.frame_clocks = {"word_length", "serial word length", "bits", bits};
  rules.enable_setup = checks.limit_of("sen_setup");
  rules.enable_hold = checks.limit_of("sen_hold");
  rules.data_setup = checks.limit_of("sdata_setup");
  rules.data_hold = checks.limit_of("sdata_hold");
  rules.clock_rate = checks.limit_of("sclk_rate");
  return rules;
}

}  // namespace

struct chip::blocks {
  blocks(chip& pins, const parameters& given)
      : checks(pins.name(), description(), sheet, given.checks),
        engine("engine", checks),
        registers("control", engine, given),
        target("tlm", pins.socket, registers, given.reads_back),
        serial("serial", registers, checks, serial_protocol(checks)),
        sampler("cds", engine, registers),
        loops("clamps", engine, given, registers, sampler),
        amplifiers("agc", engine, given, registers, sampler, loops),
        levels("dacs", registers),
        converter("adc", engine, given, registers, amplifiers),
        path("path", engine, registers, sampler, amplifiers, converter),
        seen(pins, given, engine, registers, serial, loops, path.scope()) {
    engine.add_socket(pins.lines);
  }

  checker checks;
  clock_engine engine;
  register_file registers;
  register_target target;
  shift_slave serial;
  cds sampler;
  clamps loops;
  agc amplifiers;
  dacs levels;
  adc converter;
  pixel_path path;
  evidence seen;
};

chip::chip(const sc_core::sc_module_name& name, const parameters& given)
    : component(name), blocks_(std::make_unique<blocks>(*this, checked_copy(given))) {
  blocks& inside = *blocks_;
  inside.registers.stdby(stdby);
  inside.serial.enable(sen);
  inside.serial.clock(sclk);
  inside.serial.data(sdata);

  inside.sampler.inp.in(inp);
  inside.sampler.ind.in(ind);

  inside.loops.clpob(clpob);
  inside.loops.clpdm(clpdm);
  inside.loops.clpadc(clpadc);
  inside.amplifiers.ampout(ampout);
  inside.amplifiers.agcout(agcout);
  inside.levels.dacout(dacout);
  inside.levels.ofdout(ofdout);

  inside.converter.d(d);
  inside.converter.two_state_d(two_state.d);
  inside.converter.buffers.oe_n(oe_n);
  inside.converter.buffers.enable(two_state.enable);

  inside.path.shp(shp);
  inside.path.shd(shd);
  inside.path.clk(clk);
}

chip::~chip() = default;

const register_values& chip::registers() const {
  return blocks_->registers.values();
}

const settings& chip::active_settings() const {
  return blocks_->registers.active();
}

const std::vector<violation>& chip::violations() const {
  blocks_->engine.catch_up();
  return blocks_->checks.violations();
}

void chip::flush_lines() {
  blocks_->engine.flush_lines();
}

measurements chip::measure() const {
  const register_file& registers = blocks_->registers;
  blocks_->engine.catch_up();
  const double supply_a = supply_current_a(registers.active(), registers.in_standby());
  return {blocks_->engine.words(), registers.writes(), supply_a, supply_v * supply_a,
          blocks_->loops.are_settled()};
}

}  // namespace afesim::tda8784
