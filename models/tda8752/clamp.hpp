#pragma once

#include <optional>

#include "afesim/tda8752.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/blocks/pole.hpp"
#include "models/tda8752/register_file.hpp"
#include "models/tda8752/vga.hpp"

namespace afesim::tda8752 {

/// The code itself if a data sheet gives it a level, else the closest one that does.
unsigned nearest_documented_offset(unsigned code);
/// The clamp DAC.
double clamp_level_lsb(unsigned code);
/// The inverse, for a level in either range.
unsigned offset_code_for(double level_lsb);
double clamp_tau_s(double capacitor_f);

/// The clamp capacitor. Its voltage is subtracted from the input; while the loop is closed, it
/// moves so that the difference approaches the wanted level. Once it has been charged, it leaks
/// while the loop is open.
class clamp_loop {
 public:
  clamp_loop(double tau_s, double leak_v_per_s) : tau_s_(tau_s), leak_v_per_s_(leak_v_per_s) {}

  void close(const waveform& input, double time_s, double wanted_v);
  void open(const waveform& input, double time_s);
  void charge_to(double stored_v);

  double stored_v(const waveform& input, double time_s) {
    if (!follower_) return stored_v_ + droop_v_per_s_ * (time_s - opened_s_);
    return clamped_to_rails(follower_->volts_at(input, time_s) - wanted_v_);
  }
  /// The stored voltage as the loop last closed or opened.
  double held_v() const { return stored_v_; }
  bool is_closed() const { return follower_.has_value(); }
  double tau_s() const { return tau_s_; }
  double leak_v_per_s() const { return leak_v_per_s_; }
  /// Subtracts the capacitor's drift since the last CLP edge from each sample.
  void subtract_drift(const waveform& input, const double* times_s, std::size_t count,
                      float* volts);

 private:
  double tau_s_;
  double leak_v_per_s_;
  double stored_v_ = 0;
  double droop_v_per_s_ = 0;
  double opened_s_ = 0;
  double wanted_v_ = 0;
  std::optional<pole_follower> follower_;
};

/// One channel's clamp DAC and loop.
class clamp : public path_block {
 public:
  input<bool> clp{"clp"};
  probe<double> stored_v{"stored_v"};
  probe<double> level_lsb{"level_lsb"};  ///< what the input converts to as a pulse starts and ends

  clamp(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
        const register_file& registers, const analog_input& source, const vga& amplifier,
        std::size_t channel);

  double stored_at(double time_s) { return loop_.stored_v(source_.wave(), time_s); }
  clamp_loop& loop() { return loop_; }

 private:
  void update();

  const register_file& registers_;
  const analog_input& source_;
  const vga& vga_;
  std::size_t channel_;
  double error_lsb_;
  bool starts_settled_;
  bool jump_pending_;
  clamp_loop loop_;
};

}  // namespace afesim::tda8752
