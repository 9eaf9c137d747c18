#include "models/tda8784/signal_chain.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "models/blocks/analog_input.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

namespace {

// Characteristics, amplifier outputs.
constexpr double agc_swing_limit_v = 2;
constexpr double amplifier_gain = 1.9952623149688795;  // 6 dB
constexpr double amplifier_black_v = 1.5;
constexpr double amplifier_swing_limit_v = 2.4;

// Assumed.
constexpr double room_below_black_v = 0.5;
constexpr double input_bias_v = supply_v / 2;

}  // namespace

signal_chain::signal_chain(const parameters& given)
    : vref_(given.vref),
      input_loop_({cds_clamp_siemens,
                   require_positive("input_capacitor_f", given.input_capacitor_f), given.leakage_a,
                   -unlimited, unlimited}),
      black_loop_({cds_clamp_siemens,
                   require_positive("cpcds_capacitor_f", given.cpcds_capacitor_f), given.leakage_a,
                   -max_dark_offset_v, max_dark_offset_v}),
      vref_loop_({adc_clamp_siemens, require_positive("vref_capacitor_f", given.vref_capacitor_f),
                  0, 0, supply_v}) {
  if (!std::isfinite(given.leakage_a)) throw std::invalid_argument("leakage_a must be finite");
}

void signal_chain::advance(const waveform& inp, const waveform& ind, double time_s) {
  for (; !edges_.empty() && edges_.front().time_s <= time_s; edges_.pop_front()) {
    time_s_ = edges_.front().time_s;
    sampler_.advance(inp, ind, time_s_);
    switch_over(edges_.front(), inp);
  }
  time_s_ = time_s;
  sampler_.advance(inp, ind, time_s_);
}

void signal_chain::configure(const settings& fields, bool powered) {
  sampler_.set_cutoffs(fields.cds_cutoff, fields.agc_cutoff);
  gain_ = agc_gain(fields.gain);
  dacout_v_ = dacout_v(fields.clamp);
  powered_ = powered;
  amplifier_powered_ = powered && !fields.amplifier_standby;
  steer_loops();
}

void signal_chain::track(bool preset, bool data) {
  edges_.push_back({time_s_ + hold_delay_s, preset, data});
}

void signal_chain::close(clamps closed) {
  closed_ = closed;
  steer_loops();
}

void signal_chain::settle_in_next_pulses() {
  for (clamp_loop* loop : {&input_loop_, &black_loop_, &vref_loop_}) loop->settle_in_next_pulse();
}

void signal_chain::switch_over(const edge& next, const waveform& inp) {
  const bool tracked_preset = std::exchange(sampler_.tracks_preset, next.preset);
  const bool tracked_data = std::exchange(sampler_.tracks_data, next.data);
  if (next.preset && !tracked_preset) {
    if (std::exchange(precharges_, false)) {
      const double sensor_v = analog_input::tamed(inp.piece_at(time_s_).volts_at(time_s_));
      wanted_coupling_v_ = sensor_v - input_bias_v;
      input_loop_.charge_to(time_s_, wanted_coupling_v_);
      steer_loops();
    }
    // The capacitor is thousands of pixels slow, so both samples of a pixel see one voltage.
    sampler_.coupling_v = coupling_v();
  }
  if (tracked_preset && !next.preset) {
    wanted_coupling_v_ = sampler_.coupling_v + sampler_.preset_v() - input_bias_v;
    preset_clipped_ = sampler_.clipped();
  }
  if (tracked_data && !next.data) {
    held_signal_v_ = sampler_.difference_v();
    if (closed_.dummy || closed_.black || closed_.adc) steer_loops();
    if (on_pixel) on_pixel({held_signal_v_, preset_clipped_ || sampler_.clipped()});
  }
}

// Each loop compares a held level, which is steady for a pixel.
void signal_chain::steer_loops() {
  input_loop_.steer(time_s_, powered_ && closed_.dummy, wanted_coupling_v_);
  black_loop_.steer(time_s_, powered_ && closed_.black, held_signal_v_);
  vref_loop_.steer(time_s_, powered_ && closed_.adc, dacout_v_ - agc_swing_v(held_signal_v_));
}

double signal_chain::agc_swing_v(double signal_v) const {
  return std::clamp(gain_ * (signal_v - black_v()), -room_below_black_v, agc_swing_limit_v);
}

double signal_chain::vref_v() const {
  if (vref_ == vref_source::capacitor) return vref_loop_.volts_at(time_s_);
  return vref_ == vref_source::vrb ? vrb_v : dacout_v_;
}

double signal_chain::agcout_v() const {
  if (!powered_) return 0;
  return std::clamp(vref_v() + agc_swing_v(sampler_.behind_agc_pole_v()), 0.0, supply_v);
}

double signal_chain::ampout_v() const {
  if (!amplifier_powered_) return 0;
  const double swing_v = amplifier_gain * (sampler_.behind_cds_pole_v() - black_v());
  return amplifier_black_v + std::clamp(swing_v, -room_below_black_v, amplifier_swing_limit_v);
}

}  // namespace afesim::tda8784
