#pragma once

#include <algorithm>
#include <cmath>

#include "afesim/tda8752.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/tda8752/corner.hpp"
#include "models/tda8752/register_file.hpp"

namespace afesim::tda8752 {

/// The gain capacitor: a fixed current moves it towards the target while the loop is closed, and it
/// holds while the loop is open.
class gain_loop {
 public:
  gain_loop(double slew_db_per_s, double gain)
      : nepers_per_s_(slew_db_per_s * std::log(10) / 20), gain_(gain), target_(gain) {}

  /// Brings the gain up to `time_s`, and goes on from there with a new target and loop state.
  void set_target(double time_s, double target, bool closed) {
    gain_ = gain_at(time_s);
    if (gain_ != target || target != target_) {
      arrival_s_ = time_s + std::abs(std::log(target / gain_)) / nepers_per_s_;
    }
    since_s_ = time_s;
    target_ = target;
    closed_ = closed;
  }

  void jump_to(double gain) {
    gain_ = target_ = gain;
    arrival_s_ = since_s_;
  }

  double gain_at(double time_s) const { return closed_ ? slewed(time_s) : gain_; }
  /// As of the last set_target(), which is still the gain if the loop is open.
  double held_gain() const { return gain_; }
  double target() const { return target_; }
  bool is_closed() const { return closed_; }
  bool has_arrived(double time_s) const { return gain_at(time_s) == target_; }
  /// When the gain arrives, or arrived, if the loop stays closed.
  double arrival_s() const { return arrival_s_; }

 private:
  double slewed(double time_s) const {
    if (time_s >= arrival_s_) return target_;
    return gain_ * std::exp((target_ > gain_ ? 1 : -1) * nepers_per_s_ * (time_s - since_s_));
  }

  double nepers_per_s_;
  double gain_;
  double target_;
  double since_s_ = 0;
  double arrival_s_ = 0;
  bool closed_ = false;
};

/// One channel's variable gain amplifier, which calibrates itself against VREF during HSYNC.
class vga : public path_block {
 public:
  input<bool> hsync{"hsync"};
  input<double> vref{"vref", 2.5};
  probe<double> gain;

  vga(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
      const register_file& registers, std::size_t channel)
      : path_block(name, engine),
        gain("gain", power_on_gain),
        registers_(registers),
        channel_(channel),
        mismatch_(mismatch_of(given, channel)),
        drift_(drift_of(given)),
        starts_settled_(given.start == start_mode::settled),
        loop_(slew_db_f_per_s / given.gain_capacitor_f, power_on_gain),
        target_(power_on_gain) {
    method(
        "update", {hsync, vref, registers_.changed()}, [this] { update(); }, first_run::at_start);
  }

  double gain_at(double time_s) const { return loop_.gain_at(time_s); }
  const gain_loop& loop() const { return loop_; }

  /// The ADC's levels while the loop is closed, when the reference stands in for the video.
  void calibration_lsb(const double* times_s, std::size_t count, float* levels) const {
    const auto level_at = [this](double time_s) {
      return static_cast<float>(128 + gain_at(time_s) * reference_lsb_);
    };
    std::size_t slewing = 0;
    for (; slewing < count && times_s[slewing] < loop_.arrival_s(); ++slewing)
      levels[slewing] = level_at(times_s[slewing]);
    std::fill(levels + slewing, levels + count, level_at(times_s[count - 1]));
  }

  bool is_settled() const { return loop_.has_arrived(time_.now_s()); }

  double settling_s() const { return std::max(loop_.arrival_s() - retargeted_s_, 0.0); }

 private:
  // t_stab is in mdB/µs, with 22 nF.
  static constexpr double slew_db_f_per_s = b_sheet.row("t_stab").typical() * 1e3 * 22e-9;
  static constexpr double power_on_gain = programmed_gain({}, 2.5);
  // Assumed: the amplifier ends 6 dB outside its specified range, wherever VREF and the codes
  // point.
  static constexpr double least_gain = 0.4;
  static constexpr double most_gain = 5;
  static constexpr limit vref_range = b_sheet.row("input_range").allowed().named("VREF");

  void update() {
    const double now_s = time_.now_s();
    const settings& fields = registers_.active();
    const channel_settings& codes = fields.channels.at(channel_);
    if (channel_ == 0 && (vref.event() || now_s == 0)) checks_.check(vref_range, vref.read());

    const double vref_v = std::max(clamped_to_rails(vref.read()), 1e-3);
    // The errors are the calibration's own, so the loop cannot see them.
    const double balance =
        programmed_gain(codes, vref_v) * drift_ * (1 + mismatch_ * mismatch_factor(codes.coarse));
    reference_lsb_ = (codes.coarse + 1) / balance;
    const double target = std::clamp(balance, least_gain, most_gain);
    const bool retargeted = target != target_;
    if (retargeted) retargeted_s_ = now_s;
    target_ = target;

    const bool in_sync = hsync.read() != fields.h_level;
    loop_.set_target(now_s, target, in_sync && registers_.power() == power_state::on);
    if (registers_.power() == power_state::off) loop_.jump_to(power_on_gain);
    if (starts_settled_ && retargeted) loop_.jump_to(target);
    gain.write(loop_.gain_at(now_s));
  }

  const register_file& registers_;
  std::size_t channel_;
  double mismatch_;
  double drift_;
  bool starts_settled_;
  gain_loop loop_;
  double target_;
  double retargeted_s_ = 0;
  double reference_lsb_ = 0;
};

}  // namespace afesim::tda8752
