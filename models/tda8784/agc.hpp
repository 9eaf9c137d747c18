#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "afesim/tda8784.hpp"

#include "models/tda8784/cds.hpp"
#include "models/tda8784/clamps.hpp"

namespace afesim::tda8784 {

/// The two amplifiers behind the CDS: the programmable one, and the fixed 6 dB.
class agc : public path_block {
 public:
  output<double> ampout{"ampout"}, agcout{"agcout"};
  probe<double> gain_db{"gain_db"};

  agc(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
      const register_file& registers, cds& source, clamps& levels)
      : path_block(name, engine),
        registers_(registers),
        cds_(source),
        clamps_(levels),
        step_(std::max<ticks>(1, time_.nearest(std::min(given.analog_step_s, 1.0)))) {
    cds_.sampler.on_alarm = [this] { sample_v_ = agcout_v(); };
    method(
        "configure", {registers_.changed()}, [this] { configure(); }, first_run::at_start);
    method("follow_inputs", {quiet_}, [this] { follow_inputs(); });
    method("show_outputs", {stale_, timer_}, [this] { show_outputs(); });
  }

  /// Takes AGCOUT at a time to come.
  void start_sample(double time_s) { cds_.sampler.set_alarm(time_s); }

  /// That sample; or AGCOUT at `time_s`, if that is earlier.
  double finish_sample_v(double time_s) {
    if (std::exchange(has_run_ahead_, false) || cds_.sampler.has_alarm()) cds_.advance(time_s);
    return cds_.sampler.has_alarm() ? agcout_v() : sample_v_;
  }

  /// Brings the chain up to a start of SHD. True if it is then in a state for take_pixels().
  bool start_pixels(double time_s) {
    cds_.advance(time_s);
    has_run_ahead_ = true;
    return powered_ && cds_.sampler.is_idle() && clamps_.can_take_pixels();
  }

  /// What finish_sample_v() would give at each pixel's CLK, with start_sample() `delay_s` after it.
  void take_pixels(const steady_pixels& pixels, double delay_s, double* samples_v) {
    clamps_.take_pixels(pixels, delay_s, sampled_);
    const auto sample_v = [&levels = sampled_, gain = gain_](std::size_t i) {
      return amplified_v(gain, levels.signal_v[i], levels.dark_offset_v[i], levels.reference_v[i]);
    };
    samples_v[0] = std::exchange(sample_v_, sample_v(pixels.count - 1));
    for_each_sample(pixels.count - 1, [=](std::size_t i) { samples_v[i + 1] = sample_v(i); });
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
    cds_.sampler.set_agc_cutoff(fields.agc_cutoff);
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
    const pole_pair& poles = cds_.sampler.poles();
    const std::array state_v{poles.cds_v(), poles.agc_v(), clamps_.dark_offset_v(),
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

  static double amplified_v(double gain, double signal_v, double dark_v, double reference_v) {
    return limited(reference_v + agc_swing_v(gain, signal_v - dark_v), 0, supply_v);
  }

  double agcout_v() const {
    if (!powered_) return 0;
    return amplified_v(gain_, cds_.sampler.poles().agc_v(), clamps_.dark_offset_v(),
                       clamps_.reference_v());
  }

  double ampout_v() const {
    if (!amplifier_powered_) return 0;
    return amplifier_v(cds_.sampler.poles().cds_v() - clamps_.dark_offset_v());
  }

  const register_file& registers_;
  cds& cds_;
  clamps& clamps_;
  double gain_ = 1;
  bool powered_ = false, amplifier_powered_ = false;
  double sample_v_ = 0;
  // The sample is in, but its edge must still hand over the pixel, to date the reports on it.
  bool has_run_ahead_ = false;
  clamps::sampled_levels sampled_;

  ticks step_;
  ticks gap_ = 0;  // to the next refresh of the pins; 0 after a disturbance
  ticks due_ = 0;
  std::array<double, 4> shown_v_{};
  bool awaits_input_ = false;
  sc_core::sc_event stale_, timer_, quiet_;
};

}  // namespace afesim::tda8784
