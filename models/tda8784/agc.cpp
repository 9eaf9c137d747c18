#include "models/tda8784/agc.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/core/process.hpp"

namespace afesim::tda8784 {

agc::agc(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         cds& source, const clamps& levels)
    : component(name),
      control_(steering),
      cds_(source),
      clamps_(levels),
      step_(std::max<ticks>(1, timebase().nearest(std::min(
                                   require_positive("analog_step_s", given.analog_step_s), 1.0)))) {
  cds_.sampler.on_output = [this](const stretch& input) { pole_.follow(input); };
  cds_.sampler.on_alarm = [this] { sample_v_ = agcout_v(); };
  method(
      "configure", {control_.changed()}, [this] { configure(); }, first_run::at_start);
  method("follow_inputs", {quiet_}, [this] { follow_inputs(); });
  method("show_outputs", {stale_, timer_}, [this] { show_outputs(); });
}

void agc::start_of_simulation() {
  if (!is_watched()) return;
  cds_.on_disturbed = [this] {
    gap_ = 0;
    stale_.notify(sc_core::SC_ZERO_TIME);
  };
}

void agc::start_sample(double time_s) {
  sample_v_.reset();
  cds_.sampler.set_alarm(time_s);
}

double agc::finish_sample_v(double time_s) {
  if (!sample_v_) cds_.advance(time_s);
  return sample_v_ ? *sample_v_ : agcout_v();
}

void agc::configure() {
  cds_.catch_up();
  const settings& fields = control_.active();
  pole_.tau_s = agc_tau_s(fields.agc_cutoff);
  gain_ = agc_gain(fields.gain);
  powered_ = control_.samples_pixels();
  amplifier_powered_ = powered_ && !fields.amplifier_standby;
  gain_db.write(20 * std::log10(gain_));
}

// The inputs are listened to only while nothing else refreshes the pins.
void agc::follow_inputs() {
  awaits_input_ = !awaits_input_;
  if (awaits_input_) {
    next_trigger(cds_.inp.in.value_changed_event() | cds_.ind.in.value_changed_event());
  } else {
    cds_.on_disturbed();
  }
}

void agc::show_outputs() {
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
void agc::plan_refresh() {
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
  due_ = rests ? never : timebase::now() + gap_;
}

double agc::agcout_v() const {
  if (!powered_) return 0;
  const double swing_v = agc_swing_v(gain_, pole_.volts - clamps_.dark_offset_v());
  return std::clamp(clamps_.reference_v() + swing_v, 0.0, supply_v);
}

double agc::ampout_v() const {
  return amplifier_powered_ ? amplifier_v(cds_.sampler.output_v() - clamps_.dark_offset_v()) : 0;
}

}  // namespace afesim::tda8784
