#pragma once

#include "afesim/tda8752.hpp"

#include "models/core/process.hpp"
#include "models/tda8752/corner.hpp"
#include "models/tda8752/pll_loop.hpp"
#include "models/tda8752/pll_monitor.hpp"
#include "models/tda8752/register_file.hpp"

namespace afesim::tda8752 {

/// The circuit that these register fields make of this part on this board.
inline pll_circuit circuit_for(const parameters& given, const settings& fields) {
  const part_data& data = data_of(given.part);
  const vco_band& band = data.bands.at(fields.vco);
  pll_circuit circuit;
  circuit.pump_a = pump_currents_ua.at(fields.ip) / 1e6;
  circuit.resistance_ohm = filter_resistances_kohm.at(fields.z) * 1e3;
  circuit.cz_f = given.cz_f.value_or(data.cz_f);
  circuit.cp_f = given.cp_f.value_or(data.cp_f);
  circuit.vco_gain_hz_per_v = band.gain_hz_per_v;
  circuit.min_hz = band.min_hz * (1 - given.vco_overrange);
  circuit.max_hz = band.max_hz * (1 + given.vco_overrange);
  circuit.divider = fields.divider;
  circuit.forced_up = fields.up;
  circuit.forced_down = fields.down;
  circuit.vco_noise = figure::vco_noise(data).in(given.corner, given.errors.vco_noise);
  return circuit;
}

/// The PLL's pins. It runs once a line, and makes no clock edge itself: see `clocks`.
class pll : public path_block {
 public:
  input<bool> ckref{"ckref"};
  input<bool> coast{"coast"};
  probe<double> control_v{"control_v"};
  probe<double> frequency_hz{"frequency_hz"};
  probe<double> phase_error_s{"phase_error_s"};  ///< positive when the divider is early
  probe<bool> locked{"locked"};

  pll(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
      const register_file& registers)
      : path_block(name, engine),
        given_(given),
        registers_(registers),
        loop_(circuit_for(given, registers.active()), given.seed),
        monitor_(given, registers, loop_, checks_),
        jump_pending_(given.start == start_mode::settled) {
    method(
        "step", {ckref, coast, registers_.changed()}, [this] { step(); }, first_run::at_start);
    afesim::method("watch_time", {replanned_, deadline_}, [this] { watch_time(); });
  }

  pll_loop& loop() { return loop_; }
  const pll_monitor& monitor() const { return monitor_; }
  /// Fires when the times of the VCO's coming edges have changed.
  const sc_core::sc_event& replanned() const { return replanned_; }
  /// The time of the last active edge of CKREF, under COAST too.
  ticks last_reference() const { return last_reference_; }

 private:
  void step() {
    const ticks now = timebase::now();
    const double now_s = time_.seconds(now);
    follow_registers(now);
    control_v.write(loop_.control_v(now_s));
    frequency_hz.write(powered_ ? loop_.frequency_hz(now_s) : 0);

    const bool coasting = coast.read() != registers_.active().v_level;
    loop_.set_coast(now_s, coasting || !powered_);
    monitor_.coast(now, coasting, coast.event());
    if (ckref.event()) monitor_.expect_reference(true);
    if (powered_ && now > 0 && ckref.event() && ckref.read() != falling_edge_) take_reference(now);

    replanned_.notify();
  }

  // A deadline that has moved on is left to go off early: to cancel it would clutter the kernel's
  // queue.
  void watch_time() {
    monitor_.time_passed(timebase::now());
    locked.write(monitor_.locked());
    timebase::notify_at(deadline_, monitor_.deadline());
  }

  void follow_registers(ticks now) {
    const settings& fields = registers_.active();
    const pll_circuit circuit = circuit_for(given_, fields);
    const bool powered = registers_.power() == power_state::on;
    if (circuit == loop_.circuit() && powered == powered_ && fields.edge == falling_edge_) return;

    // A locked loop stays locked through a change of Ip or R alone, unless that makes it unstable.
    pll_circuit same_goal = circuit;
    same_goal.pump_a = loop_.circuit().pump_a;
    same_goal.resistance_ohm = loop_.circuit().resistance_ohm;
    const bool keeps_lock = monitor_.locked() && same_goal == loop_.circuit() &&
                            powered == powered_ && fields.edge == falling_edge_;
    loop_.set_circuit(time_.seconds(now), circuit);
    if (keeps_lock) return;
    if (powered != powered_) loop_.discharge(time_.seconds(now));
    monitor_.restart(now);
    jump_pending_ = given_.start == start_mode::settled;
    powered_ = powered;
    falling_edge_ = fields.edge;
  }

  void take_reference(ticks now) {
    const double now_s = time_.seconds(now);
    last_reference_ = now;
    if (!loop_.detector_listens(now_s)) {
      monitor_.coasted_edge(now);
      return;
    }

    const phase_error error = loop_.reference_edge(now_s);
    phase_error_s.write(error.seconds);
    monitor_.reference_edge(now, error.cycles);
    if (jump_pending_ && monitor_.last_period() != 0) {
      loop_.jump_to_lock(now_s, loop_.circuit().divider / time_.seconds(monitor_.last_period()));
      jump_pending_ = false;
    }
  }

  void end_of_elaboration() override { monitor_.expect_reference(!ckref.rests()); }
  void end_of_simulation() override { monitor_.finish(timebase::now()); }

  parameters given_;
  const register_file& registers_;
  pll_loop loop_;
  pll_monitor monitor_;
  bool powered_ = true;
  bool falling_edge_ = false;
  bool jump_pending_;
  ticks last_reference_ = never;
  sc_core::sc_event replanned_;
  sc_core::sc_event deadline_;
};

}  // namespace afesim::tda8752
