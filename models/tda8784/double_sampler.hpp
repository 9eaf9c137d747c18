#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "afesim/waveform.hpp"

#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/lag.hpp"

namespace afesim::tda8784 {

/// The CDS without the kernel. One track-and-hold takes INP. The other takes that level less IND,
/// and the programmable pole follows it.
class double_sampler {
 public:
  /// How far back it may ask its inputs for a voltage. The slowest pole has forgotten by then.
  static constexpr double memory_s = 1.2e-6;

  struct pixel {
    double floating_v = 0;  ///< on the sensor's side of the coupling capacitor
    double signal_v = 0;
    bool clipped = false;  ///< a pin was beyond a supply rail
  };

  // advance() calls those that are set, with time_s() at the instant in question.
  /// Asked as SHP starts. The capacitor is thousands of pixels slow, so one voltage serves a pixel.
  std::function<double(double sensor_v)> coupling_v;
  std::function<void(const stretch&)> on_output;
  std::function<void()> on_pixel;  ///< as SHD ends
  std::function<void()> on_alarm;

  void set_cutoff(unsigned code) { pole_.tau_s = cds_tau_s(code); }
  /// The switches follow after the hold delay, in a later advance().
  void track(double time_s, bool preset, bool data);
  void set_alarm(std::optional<double> time_s) { alarm_s_ = time_s; }
  /// Times must not go backwards.
  void advance(const waveform& inp, const waveform& ind, double time_s);

  double time_s() const { return time_s_; }
  bool has_work_pending() const { return !edges_.empty() || alarm_s_; }
  bool tracks_data() const { return closed_.data; }
  /// What the hold capacitors have now.
  pixel levels() const;
  double output_v() const { return pole_.volts; }

 private:
  struct switches {
    double since_s = 0;
    bool preset = false, data = false;
  };

  void switch_over(const switches& next, const waveform& inp);
  void follow(const waveform& inp, const waveform& ind, double time_s);
  stretch at_pin(const waveform::piece& piece, double end_s, bool& clipped) const;

  double time_s_ = 0;
  switches closed_;
  std::deque<switches> edges_;
  std::optional<double> alarm_s_;
  double coupling_v_ = 0;
  bool preset_clipped_ = false, data_clipped_ = false;
  lag preset_{track_tau_s}, difference_{track_tau_s}, pole_{cds_tau_s(0)};
};

}  // namespace afesim::tda8784
