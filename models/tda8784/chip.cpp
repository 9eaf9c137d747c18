#include "afesim/tda8784.hpp"

#include "models/tda8784/dacs.hpp"
#include "models/tda8784/pixel_path.hpp"

namespace afesim::tda8784 {

namespace {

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
        sender("line_sender", pins.lines, converter.buffers.hold(), converter.buffers.valid()),
        path("path", steering, sampler, amplifiers, converter, sender, checks) {
    loops.on_line = [this] { sender.start_line(); };
  }

  checker checks;
  control steering;
  register_target target;
  shift_slave serial;
  cds sampler;
  clamps loops;
  agc amplifiers;
  dacs levels;
  adc converter;
  line_sender sender;
  pixel_path path;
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
  return blocks_->steering.values();
}

const settings& chip::active_settings() const {
  return blocks_->steering.active();
}

const std::vector<violation>& chip::violations() const {
  blocks_->steering.before_change();
  return blocks_->checks.violations();
}

void chip::flush_lines() {
  blocks_->steering.before_change();
  blocks_->sender.flush();
}

measurements chip::measure() const {
  const control& steering = blocks_->steering;
  steering.before_change();
  const double supply_a = supply_current_a(steering.active(), steering.in_standby());
  return {blocks_->converter.conversions(), steering.writes(), supply_a, supply_v * supply_a};
}

}  // namespace afesim::tda8784
