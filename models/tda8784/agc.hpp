#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "afesim/tda8784.hpp"

#include "models/tda8784/cds.hpp"
#include "models/tda8784/clamps.hpp"
#include "models/tda8784/one_pole.hpp"

namespace afesim::tda8784 {

/// The two amplifiers behind the CDS: the programmable one, and the fixed 6 dB.
class agc : public path_block {
 public:
  output<double> ampout{"ampout"}, agcout{"agcout"};
  probe<double> gain_db{"gain_db"};

  agc(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
      const register_file& registers, cds& source, const clamps& levels)
      : path_block(name, engine),
        registers_(registers),
        cds_(source),
        clamps_(levels),
        step_(std::max<ticks>(1, time_.nearest(std::min(given.analog_step_s, 1.0)))) {
    cds_.sampler.on_output = [this](const segment& input) { pole_.follow(input); };
    cds_.sampler.on_alarm = [this] { sample_v_ = agcout_v(); };
    method(
        "configure", {registers_.changed()}, [this] { configure(); }, first_run::at_start);
    method("follow_inputs", {quiet_}, [this] { follow_inputs(); });
    method("show_outputs", {stale_, timer_}, [this] { show_outputs(); });
  }

  /// Takes AGCOUT at a time to come.
  void start_sample(double time_s) {
    sample_v_.reset();
    cds_.sampler.set_alarm(time_s);
  }

  /// That sample; or AGCOUT at `time_s`, if that is earlier.
  double finish_sample_v(double time_s) {
    if (!sample_v_) cds_.advance(time_s);
    return sample_v_ ? *sample_v_ : agcout_v();
  }

  bool is_watched() const { return ampout.live() || agcout.live(); }

 private:
  void start_of_simulation() override {
    if (!is_watched()) return;
    cds_.on_disturbed = [this] {
      gap_ = 0;
      stale_.notify(sc_core::SC_ZERO_TIME);
    };
  }

  void configure() {
    cds_.advance_to_present();
    const settings& fields = registers_.active();
    pole_.tau_s = agc_tau_s(fields.agc_cutoff);
    gain_ = agc_gain(fields.gain);
    powered_ = registers_.samples_pixels();
    amplifier_powered_ = powered_ && !fields.amplifier_standby;
    gain_db.write(20 * std::log10(gain_));
  }

  // The inputs are listened to only while nothing else refreshes the pins.
  void follow_inputs() {
    awaits_input_ = !awaits_input_;
    if (awaits_input_) {
      next_trigger(cds_.inp.in.value_changed_event() | cds_.ind.in.value_changed_event());
    } else {
      cds_.on_disturbed();
    }
  }

  void show_outputs() {
    // Moving the timer at each disturbance would cost more than letting it go off early.
    if (gap_ == 0 || timebase::now() >= due_) {
      cds_.advance(time_.now_s());
      ampout.drive(ampout_v());
      agcout.drive(agcout_v());
      plan_refresh();
    }
    timebase::notify_at(timer_, due_);
  }

  // In steps while the chain moves, then ever more rarely until it rests.
  void plan_refresh() {
    constexpr double moving_v = 1e-6, resting_v = 1e-12;
    // Judged inside, as a saturated output stands still while its input comes back.
    const std::array state_v{cds_.sampler.output_v(), pole_.volts, clamps_.dark_offset_v(),
                             clamps_.reference_v()};
    double moved_v = 0;
    for (std::size_t i = 0; i < state_v.size(); ++i) moved_v += std::abs(state_v[i] - shown_v_[i]);
    shown_v_ = state_v;

    const bool moves = gap_ == 0 || moved_v > moving_v || cds_.sampler.has_work_pending();
    const bool rests = !moves && gap_ > step_ && moved_v < resting_v;
    if (!moves && cds_.sampler.tracks_data()) quiet_.notify();
    gap_ = moves ? step_ : 2 * gap_;
    due_ = rests ? never : later(timebase::now(), gap_);
  }

  double agcout_v() const {
    if (!powered_) return 0;
    const double swing_v = agc_swing_v(gain_, pole_.volts - clamps_.dark_offset_v());
    return std::clamp(clamps_.reference_v() + swing_v, 0.0, supply_v);
  }

  double ampout_v() const {
    return amplifier_powered_ ? amplifier_v(cds_.sampler.output_v() - clamps_.dark_offset_v()) : 0;
  }

  const register_file& registers_;
  cds& cds_;
  const clamps& clamps_;
  one_pole pole_{agc_tau_s(0)};
  double gain_ = 1;
  bool powered_ = false, amplifier_powered_ = false;
  std::optional<double> sample_v_;

  ticks step_;
  ticks gap_ = 0;  // to the next refresh of the pins; 0 after a disturbance
  ticks due_ = 0;
  std::array<double, 4> shown_v_{};
  bool awaits_input_ = false;
  sc_core::sc_event stale_, timer_, quiet_;
};

}  // namespace afesim::tda8784
