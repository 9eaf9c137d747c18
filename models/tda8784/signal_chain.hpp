#pragma once

#include <deque>
#include <functional>

#include "afesim/tda8784.hpp"
#include "afesim/waveform.hpp"

#include "models/tda8784/clamp_loop.hpp"
#include "models/tda8784/double_sampler.hpp"

namespace afesim::tda8784 {

/// Everything analog from INP and IND to AGCOUT and AMPOUT, with the three clamp loops. It knows
/// nothing of the kernel: advance it to a time, then change or read it there.
class signal_chain {
 public:
  struct clamps {
    bool dummy = false, black = false, adc = false;
  };
  /// What the track-and-holds kept as SHD ended.
  struct pixel {
    double signal_v = 0;
    bool clipped = false;
  };

  std::function<void(const pixel&)> on_pixel;

  /// Throws std::invalid_argument for a parameter that makes no sense.
  explicit signal_chain(const parameters& given);

  void advance(const waveform& inp, const waveform& ind, double time_s);

  void configure(const settings& fields, bool powered);
  /// The switches follow after the hold delay, in a later advance().
  void track(bool preset, bool data);
  bool has_pending_edges() const { return !edges_.empty(); }
  void close(clamps closed);
  /// The next SHP finds the input capacitor charged to the sensor's level.
  void precharge() { precharges_ = true; }
  void settle_in_next_pulses();

  double agcout_v() const;
  double ampout_v() const;
  double coupling_v() const { return input_loop_.volts_at(time_s_); }
  double black_v() const { return black_loop_.volts_at(time_s_); }
  double vref_v() const;

 private:
  struct edge {
    double time_s;
    bool preset, data;
  };

  void switch_over(const edge& next, const waveform& inp);
  void steer_loops();
  double agc_swing_v(double signal_v) const;

  vref_source vref_;
  double_sampler sampler_;
  clamp_loop input_loop_, black_loop_, vref_loop_;
  std::deque<edge> edges_;
  double time_s_ = 0;
  double gain_ = 1;
  double dacout_v_ = 0;
  bool powered_ = false;
  bool amplifier_powered_ = false;
  bool precharges_ = true;
  clamps closed_;
  double wanted_coupling_v_ = 0;
  bool preset_clipped_ = false;
  double held_signal_v_ = 0;
};

}  // namespace afesim::tda8784
