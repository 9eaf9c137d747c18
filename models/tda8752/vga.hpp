#pragma once

#include "afesim/tda8752.hpp"

#include "models/core/checker.hpp"
#include "models/tda8752/control.hpp"

namespace afesim::tda8752 {

/// The gain capacitor: a fixed current moves it towards the target while the loop is closed, and it
/// holds while the loop is open.
class gain_loop {
 public:
  gain_loop(double slew_db_per_s, double gain);

  /// Brings the gain up to `time_s`, and goes on from there with a new target and loop state.
  void steer(double time_s, double target, bool closed);
  void jump_to(double gain);

  double gain_at(double time_s) const { return closed_ ? slewed(time_s) : gain_; }
  /// As of the last steer(), which is still the gain if the loop is open.
  double steered_gain() const { return gain_; }
  bool is_closed() const { return closed_; }
  bool has_arrived(double time_s) const { return gain_at(time_s) == target_; }
  /// When the gain arrives, or arrived, if the loop stays closed.
  double arrival_s() const { return arrival_s_; }

 private:
  double slewed(double time_s) const;

  double nepers_per_s_;
  double gain_;
  double target_;
  double since_s_ = 0;
  double arrival_s_ = 0;
  bool closed_ = false;
};

/// One channel's variable gain amplifier, which calibrates itself against VREF during HSYNC.
class vga : public component {
 public:
  input<bool> hsync{"hsync"};
  input<double> vref{"vref", 2.5};
  probe<double> gain;

  vga(const sc_core::sc_module_name& name, const parameters& given, const control& steering,
      checker& checks, std::size_t channel);

  double gain_at(double time_s) const { return loop_.gain_at(time_s); }
  const gain_loop& loop() const { return loop_; }
  /// The ADC's levels while the loop is closed, when the reference stands in for the video.
  void calibration_lsb(const double* times_s, std::size_t count, float* levels) const;

  bool is_settled() const { return loop_.has_arrived(time_.now_s()); }
  double settling_s() const;

 private:
  void steer();

  const control& control_;
  checker& checks_;
  std::size_t channel_;
  double mismatch_;
  double drift_;
  bool starts_settled_;
  timebase time_;
  gain_loop loop_;
  double target_;
  double retargeted_s_ = 0;
  double reference_lsb_ = 0;
};

}  // namespace afesim::tda8752
