#include <algorithm>

#include "afesim/tda8752.hpp"

#include "models/tda8752/adc.hpp"
#include "models/tda8752/channel.hpp"
#include "models/tda8752/clocks.hpp"
#include "models/tda8752/clp_check.hpp"
#include "models/tda8752/description.hpp"
#include "models/tda8752/evidence.hpp"
#include "models/tda8752/pixel_path.hpp"
#include "models/tda8752/pll.hpp"
#include "models/tda8752/serial_interface.hpp"

namespace afesim::tda8752 {

namespace {

// Only the output stages' current is taken to follow the clock.
double power_w(const part_data& data, power_state power, double output_hz) {
  if (power == power_state::off) return 0;
  if (power == power_state::standby) return data.sheet.row("P_pd").typical();
  double steady_ma = 0;
  for (const char* supply : {"I_CCA", "I_DDD", "I_CCD", "I_CCA(PLL)", "I_CCO(PLL)"}) {
    steady_ma += data.sheet.row(supply).typ.value;
  }
  const double output_a_per_hz = data.sheet.row("I_CCO").typical() / data.rated_clock_hz;
  return data.sheet.row("V_CCA").typical() * (steady_ma * 1e-3 + output_a_per_hz * output_hz);
}

}  // namespace

struct chip::blocks {
  blocks(chip& pins, const parameters& given)
      : data(data_of(given.part)),
        checks(pins.name(), description(), data.sheet, given.checks),
        engine("engine", checks),
        registers("control", engine, given),
        target("tlm", pins.socket, registers, given.reads_back),
        serial("serial", given, registers, checks),
        loop("pll", engine, given, registers),
        red("red", engine, given, registers, 0),
        green("green", engine, given, registers, 1),
        blue("blue", engine, given, registers, 2),
        converters("adc", given),
        path(engine, {&red, &green, &blue}, converters),
        clock_tree("clocks", engine, given, registers, loop),
        clamp_width("clp_check", checks, registers, loop),
        seen(pins, given, engine, registers, serial, loop, {&red, &green, &blue}) {
    engine.add_socket(pins.lines);
    clock_tree.on_power = [this](power_state power) { path.rest(power == power_state::off); };
  }

  const part_data& data;
  checker checks;
  clock_engine engine;
  register_file registers;
  register_target target;
  serial_interface serial;
  pll loop;
  channel red;
  channel green;
  channel blue;
  adc converters;
  pixel_path path;
  clocks clock_tree;
  clp_check clamp_width;
  evidence seen;
};

chip::chip(const sc_core::sc_module_name& name, const parameters& given)
    : component(name),
      sen("sen", !given.three_wire.sen_active_high),
      blocks_(std::make_unique<blocks>(*this, checked_copy(given))) {
  blocks& inside = *blocks_;
  inside.registers.pwdwn(pwdwn);
  inside.registers.supply(supply);

  inside.serial.i2c_3w(i2c_3w);
  inside.serial.add1(add1);
  inside.serial.add2(add2);
  inside.serial.dis(dis);
  inside.serial.sen(sen);
  inside.serial.scl(scl);
  inside.serial.sda(sda);
  inside.serial.sda_pull(sda_pull);
  i2c.bind(inside.serial.bytes);

  inside.loop.ckref(ckref);
  inside.loop.coast(coast);
  inside.clock_tree.ckext(ckext);
  inside.clock_tree.inv(inv);
  inside.clock_tree.ckadco(ckadco);
  inside.clock_tree.ckao(ckao);
  inside.clock_tree.ckbo(ckbo);
  inside.clock_tree.ckrefo(ckrefo);
  inside.clamp_width.clp(clp);

  const auto wire = [this](channel& colour, input<double>& video, output<double>& agc) {
    colour.source.in(video);
    colour.amplifier.hsync(hsync);
    colour.amplifier.vref(vref);
    colour.black_clamp.clp(clp);
    colour.agc(agc);
  };
  wire(inside.red, rin, ragc);
  wire(inside.green, gin, gagc);
  wire(inside.blue, bin, bagc);

  adc& out = inside.converters;
  out.buffers.oe_n(oe_n);
  out.r(r);
  out.g(g);
  out.b(b);
  out.ror(ror);
  out.gor(gor);
  out.bor(bor);
  out.two_state.r(two_state.r);
  out.two_state.g(two_state.g);
  out.two_state.b(two_state.b);
  out.two_state.ror(two_state.ror);
  out.two_state.gor(two_state.gor);
  out.two_state.bor(two_state.bor);
  out.two_state.enable(two_state.enable);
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
  blocks_->engine.catch_up();
  const blocks& inside = *blocks_;
  measurements now;
  const pll_monitor& monitor = inside.loop.monitor();
  now.locked = monitor.locked();
  now.lock_time_s = now.locked ? monitor.lock_time_s() : 0;
  now.lock_losses = monitor.lock_losses();
  now.gains_settled = true;
  for (const channel* colour : {&inside.red, &inside.green, &inside.blue}) {
    now.gains_settled &= colour->amplifier.is_settled();
    now.gain_settling_s = std::max(now.gain_settling_s, colour->amplifier.settling_s());
  }
  if (!now.gains_settled) now.gain_settling_s = 0;
  now.clocks = inside.engine.words();
  now.register_writes = inside.registers.writes();
  now.i2c_acknowledges = inside.serial.acknowledges();
  const double clock_hz = inside.path.clock_hz();
  now.power_w =
      power_w(inside.data, inside.registers.power(), clock_hz > 0 && !oe_n.read() ? clock_hz : 0);
  return now;
}

}  // namespace afesim::tda8752
