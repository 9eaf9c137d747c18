#include <algorithm>

#include "afesim/tda8752.hpp"

#include "models/blocks/pulse_check.hpp"
#include "models/core/process.hpp"
#include "models/tda8752/adc.hpp"
#include "models/tda8752/channel.hpp"
#include "models/tda8752/clocks.hpp"
#include "models/tda8752/pll.hpp"
#include "models/tda8752/serial_interface.hpp"

namespace afesim::tda8752 {

namespace {

// Characteristics, clamps.
pulse_meter::limits clp_limits() {
  return {limit{"clp_width", "CLP pulse width", "s", min_clamp_pulse_s, max_clamp_pulse_s}, {}, {}};
}

// Characteristics, clock timing input.
pulse_meter::limits ckext_limits(const part_data& data) {
  return {limit{"ckext_high", "CKEXT high time t_CPH", "s", 3.6e-9},
          limit{"ckext_low", "CKEXT low time t_CPL", "s", 4.5e-9},
          limit{"ckext_rate", "CKEXT frequency", "Hz", 0, data.max_clock_hz}};
}

// Characteristics, supplies. Only the output stages' current is taken to follow the clock.
double power_w(const part_data& data, power_state power, double output_hz) {
  constexpr double steady_a = (120 + 1 + 40 + 28 + 5) * 1e-3;
  if (power == power_state::off) return 0;
  if (power == power_state::standby) return 87e-3;
  return 5 * (steady_a + data.output_supply_a_per_hz * output_hz);
}

}  // namespace

std::vector<std::string> violation_ids() {
  return violation_ids_of(
      "tda8752", {"i2c_scl_rate",    "i2c_scl_low",      "i2c_scl_high",     "i2c_bus_free",
                  "i2c_start_hold",  "i2c_start_setup",  "i2c_data_setup",   "i2c_stop_setup",
                  "i2c_read",        "i2c_surplus_byte", "three_wire_reset", "three_wire_setup",
                  "three_wire_hold", "three_wire_frame", "subaddress",       "coarse_range",
                  "offset_code",     "divider_range",    "test_bits",        "divider_half_written",
                  "clp_width",       "ckext_high",       "ckext_low",        "ckext_rate",
                  "reference_range", "vco_range",        "vco_band",         "coast_length",
                  "pll_unlocked",    "pll_lock_lost",    "input_range"});
}

struct chip::blocks {
  blocks(chip& pins, const parameters& given)
      : data(data_of(given.part)),
        checks(pins.name(), violation_ids(), given.checks),
        steering("control", given, checks),
        target("tlm", pins.socket, steering),
        serial("serial", given, steering, checks),
        loop("pll", given, steering, checks),
        red("red", given, steering, checks, 0),
        green("green", given, steering, checks, 1),
        blue("blue", given, steering, checks, 2),
        converters("adc", given),
        sender("line_sender", pins.lines, converters.buffers.hold(), converters.buffers.valid()),
        path({&red, &green, &blue}, converters, sender, checks),
        clock_tree("clocks", given, steering, loop, &path),
        clp_check("clp_check", checks, clp_limits(), [this] { return is_on(); }),
        ckext_check("ckext_check", checks, ckext_limits(data),
                    [this] { return is_on() && steering.active().cka; }) {
    steering.before_change = [this] {
      catch_up();
      path.drop_forecast();
    };
  }

  void catch_up() {
    clock_tree.catch_up();
    path.settle();
  }

  bool is_on() const { return steering.power() == power_state::on; }

  const part_data& data;
  checker checks;
  control steering;
  register_target target;
  serial_interface serial;
  pll loop;
  channel red;
  channel green;
  channel blue;
  adc converters;
  line_sender sender;
  pixel_path path;
  clocks clock_tree;
  pulse_check clp_check;
  pulse_check ckext_check;
};

chip::chip(const sc_core::sc_module_name& name, const parameters& given)
    : component(name),
      sen("sen", !given.three_wire.sen_active_high),
      blocks_(std::make_unique<blocks>(*this, given)) {
  blocks& inside = *blocks_;
  inside.steering.pwdwn(pwdwn);
  inside.steering.supply(supply);

  inside.serial.i2c_3w(i2c_3w);
  inside.serial.add1(add1);
  inside.serial.add2(add2);
  inside.serial.dis(dis);
  inside.serial.sen(sen);
  inside.serial.scl(scl);
  inside.serial.sda(sda);
  inside.serial.sda_pull(sda_pull);

  inside.loop.ckref(ckref);
  inside.loop.coast(coast);
  inside.clock_tree.ckext(ckext);
  inside.clock_tree.inv(inv);
  inside.clock_tree.ckadco(ckadco);
  inside.clock_tree.ckao(ckao);
  inside.clock_tree.ckbo(ckbo);
  inside.clock_tree.ckrefo(ckrefo);
  inside.ckext_check.in(ckext);
  inside.clp_check.in(clp);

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

  const auto follow_oe = [this, &inside] {
    inside.steering.before_change();
    inside.path.set_output_enable(!oe_n.read());
  };
  method("follow_oe", {oe_n}, follow_oe, first_run::at_start);
}

chip::~chip() = default;

const register_values& chip::registers() const {
  return blocks_->steering.values();
}

const settings& chip::active_settings() const {
  return blocks_->steering.active();
}

const std::vector<violation>& chip::violations() const {
  blocks_->catch_up();
  return blocks_->checks.violations();
}

void chip::flush_lines() {
  blocks_->catch_up();
  blocks_->sender.flush();
}

measurements chip::measure() const {
  blocks_->catch_up();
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
  now.clocks = inside.path.conversions();
  now.register_writes = inside.steering.writes();
  now.i2c_acknowledges = inside.serial.acknowledges();
  const double clock_hz = inside.path.clock_hz();
  now.power_w =
      power_w(inside.data, inside.steering.power(), clock_hz > 0 && !oe_n.read() ? clock_hz : 0);
  return now;
}

}  // namespace afesim::tda8752
