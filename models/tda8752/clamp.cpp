#include "models/tda8752/clamp.hpp"

#include <algorithm>

#include "models/tda8752/corner.hpp"

namespace afesim::tda8752 {

namespace {
// The B's mid-scale range starts at one code in Table 2 and at another in the Characteristics.
constexpr unsigned table_2_first = 256;
constexpr unsigned characteristics_first = 367;
constexpr unsigned mid_scale_steps = 31;
}  // namespace

unsigned nearest_documented_offset(unsigned code) {
  constexpr unsigned table_2_last = table_2_first + mid_scale_steps;
  if (code <= (table_2_last + characteristics_first) / 2) return std::min(code, table_2_last);
  return std::clamp(code, characteristics_first, characteristics_first + mid_scale_steps);
}

unsigned offset_code_for(double level_lsb) {
  const unsigned first = level_lsb < clamp_level_lsb(table_2_first) ? 0 : table_2_first;
  return first + static_cast<unsigned>(std::lround(2 * (level_lsb - clamp_level_lsb(first))));
}

double clamp_level_lsb(unsigned code) {
  constexpr double lowest_lsb = b_sheet.row("clamp_0").typical();
  constexpr double mid_scale_lsb = b_sheet.row("clamp_367").typical();
  code = nearest_documented_offset(code);
  if (code < table_2_first) return lowest_lsb + code / 2.0;
  return mid_scale_lsb +
         (code - (code < characteristics_first ? table_2_first : characteristics_first)) / 2.0;
}

double clamp_tau_s(double capacitor_f) {
  // Assumed, just inside t_COR1: 100 mV to 10 mV in 288 ns with 4.7 nF, where 300 ns is allowed.
  return 125e-9 * capacitor_f / 4.7e-9;
}

void clamp_loop::close(const waveform& input, double time_s, double wanted_v) {
  charge_to(stored_v(input, time_s));
  wanted_v_ = wanted_v;
  follower_.emplace(tau_s_, time_s, stored_v_ + wanted_v);
}

void clamp_loop::open(const waveform& input, double time_s) {
  if (!follower_) return;
  charge_to(stored_v(input, time_s));
  droop_v_per_s_ = leak_v_per_s_;
  opened_s_ = time_s;
}

void clamp_loop::subtract_drift(const waveform& input, const double* times_s, std::size_t count,
                                float* volts) {
  if (follower_) {
    batch<double> followed_v;  // NOLINT(*-member-init)
    follower_->sample(input, times_s, count, followed_v.data());
    for_each_sample(count, [=, followed = followed_v.data(), wanted_v = wanted_v_,
                            from_v = stored_v_](std::size_t i) {
      volts[i] -= static_cast<float>(clamped_to_rails(followed[i] - wanted_v) - from_v);
    });
  } else if (droop_v_per_s_ != 0) {
    for_each_sample(count, [=, droop = droop_v_per_s_, since_s = opened_s_](std::size_t i) {
      volts[i] -= static_cast<float>(droop * (times_s[i] - since_s));
    });
  }
}

void clamp_loop::charge_to(double stored_v) {
  stored_v_ = stored_v;
  droop_v_per_s_ = 0;
  follower_.reset();
}

clamp::clamp(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
             const register_file& registers, const analog_input& source, const vga& amplifier,
             std::size_t channel)
    : path_block(name, engine),
      registers_(registers),
      source_(source),
      vga_(amplifier),
      channel_(channel),
      error_lsb_(clamp_error_lsb(given, channel)),
      starts_settled_(given.start == start_mode::settled),
      jump_pending_(starts_settled_),
      loop_(clamp_tau_s(given.clamp_capacitor_f),
            figure::clamp_leakage.in(given.corner, given.errors.clamp_leakage_a) /
                given.clamp_capacitor_f) {
  method(
      "update", {clp, registers_.changed()}, [this] { update(); }, first_run::at_start);
}

void clamp::update() {
  const double now_s = time_.now_s();
  const waveform& input = source_.wave();
  const double input_v = clamped_to_rails(input.piece_at(now_s).volts_at(now_s));
  const double lsb_per_input_v = lsb_per_v * vga_.gain_at(now_s);
  const double wanted_v =
      (clamp_level_lsb(registers_.active().channels.at(channel_).offset) + error_lsb_) /
      lsb_per_input_v;
  if (!clp.event()) jump_pending_ = starts_settled_;

  if (registers_.power() == power_state::off) {
    loop_.charge_to(0);
  } else if (clp.read() && registers_.power() == power_state::on) {
    if (jump_pending_) loop_.charge_to(input_v - wanted_v);
    jump_pending_ = false;
    loop_.close(input, now_s, wanted_v);
  } else {
    loop_.open(input, now_s);
  }
  stored_v.write(stored_at(now_s));
  if (clp.event()) level_lsb.write((input_v - stored_at(now_s)) * lsb_per_input_v);
}

}  // namespace afesim::tda8752
