#include "models/tda8752/vga.hpp"

#include <algorithm>
#include <cmath>

#include "models/blocks/analog_input.hpp"
#include "models/core/process.hpp"
#include "models/tda8752/corner.hpp"

namespace afesim::tda8752 {

namespace {

// Characteristics, t_stab: 25 mdB/µs with 22 nF.
constexpr double slew_db_f_per_s = 25e3 * 22e-9;
constexpr double power_on_gain = programmed_gain({}, 2.5);
// Assumed: the amplifier ends 6 dB outside its specified range, wherever VREF and the codes point.
constexpr double least_gain = 0.4;
constexpr double most_gain = 5;
constexpr limit vref_range{"input_range", "VREF", "V", -0.3, 7};

}  // namespace

gain_loop::gain_loop(double slew_db_per_s, double gain)
    : nepers_per_s_(slew_db_per_s * std::log(10) / 20), gain_(gain), target_(gain) {}

void gain_loop::steer(double time_s, double target, bool closed) {
  gain_ = gain_at(time_s);
  if (gain_ != target || target != target_) {
    arrival_s_ = time_s + std::abs(std::log(target / gain_)) / nepers_per_s_;
  }
  since_s_ = time_s;
  target_ = target;
  closed_ = closed;
}

void gain_loop::jump_to(double gain) {
  gain_ = target_ = gain;
  arrival_s_ = since_s_;
}

double gain_loop::slewed(double time_s) const {
  if (time_s >= arrival_s_) return target_;
  return gain_ * std::exp((target_ > gain_ ? 1 : -1) * nepers_per_s_ * (time_s - since_s_));
}

vga::vga(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
         checker& checks, std::size_t channel)
    : component(name),
      gain("gain", power_on_gain),
      control_(steering),
      checks_(checks),
      channel_(channel),
      mismatch_(mismatch_of(given, channel)),
      drift_(drift_of(given)),
      starts_settled_(given.start == start_mode::settled),
      loop_(slew_db_f_per_s / require_positive("gain_capacitor_f", given.gain_capacitor_f),
            power_on_gain),
      target_(power_on_gain) {
  method(
      "steer", {hsync, vref, control_.changed()}, [this] { steer(); }, first_run::at_start);
}

void vga::steer() {
  control_.before_change();
  const double now_s = time_.now_s();
  const settings& fields = control_.active();
  const channel_settings& codes = fields.channels.at(channel_);
  if (channel_ == 0 && (vref.event() || now_s == 0)) checks_.check(vref_range, vref.read());

  const double vref_v = std::max(analog_input::tamed(vref.read()), 1e-3);
  // The errors are the calibration's own, so the loop cannot see them.
  const double balance =
      programmed_gain(codes, vref_v) * drift_ * (1 + mismatch_ * mismatch_factor(codes.coarse));
  reference_lsb_ = (codes.coarse + 1) / balance;
  const double target = std::clamp(balance, least_gain, most_gain);
  const bool retargeted = target != target_;
  if (retargeted) retargeted_s_ = now_s;
  target_ = target;

  const bool in_sync = hsync.read() != fields.h_level;
  loop_.steer(now_s, target, in_sync && control_.power() == power_state::on);
  if (control_.power() == power_state::off) loop_.jump_to(power_on_gain);
  if (starts_settled_ && retargeted) loop_.jump_to(target);
  gain.write(loop_.gain_at(now_s));
}

void vga::calibration_lsb(const double* times_s, std::size_t count, float* levels) const {
  const auto level_at = [this](double time_s) {
    return static_cast<float>(128 + gain_at(time_s) * reference_lsb_);
  };
  std::size_t slewing = 0;
  for (; slewing < count && times_s[slewing] < loop_.arrival_s(); ++slewing)
    levels[slewing] = level_at(times_s[slewing]);
  std::fill(levels + slewing, levels + count, level_at(times_s[count - 1]));
}

double vga::settling_s() const {
  return std::max(loop_.arrival_s() - retargeted_s_, 0.0);
}

}  // namespace afesim::tda8752
