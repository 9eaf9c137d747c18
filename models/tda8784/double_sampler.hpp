#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "afesim/waveform.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/pixel_pins.hpp"
#include "models/tda8784/poles.hpp"
#include "models/tda8784/steady_pixels.hpp"

namespace afesim::tda8784 {

/// The CDS without the kernel. One track-and-hold takes INP. The other takes that level less IND,
/// and the CDS's and the AGC's poles follow it.
///
/// Whatever has a steady input is left behind, and worked out when that input changes or its
/// voltage is asked for.
class double_sampler {
 public:
  /// How far back it may ask its inputs for a voltage. The slowest pole has forgotten by then.
  static constexpr double memory_s = 1.2e-6;

  /// The capacitor blocks any DC level, so this only catches what no sensor can give.
  static constexpr double max_input_v = 50;

  struct pixel {
    double floating_v = 0;  ///< on the sensor's side of the coupling capacitor
    double signal_v = 0;
    bool clipped = false;  ///< a pin was beyond a supply rail
  };

  // advance() calls these, with time_s() at the instant in question.
  /// Asked as SHP starts. The capacitor is thousands of pixels slow, so one voltage serves a pixel.
  std::function<double(double sensor_v)> coupling_v = [](double) { return 0.0; };
  std::function<void()> on_pixel = [] {};  ///< as SHD ends
  std::function<void()> on_alarm = [] {};
  /// A pin that is being tracked is NaN, or beyond `max_input_v`.
  std::function<void(double volts)> on_inp_out_of_range, on_ind_out_of_range;

  void set_cds_cutoff(unsigned code) { set_cutoffs(cds_tau_s(code), decays_.tau().agc_s); }
  void set_agc_cutoff(unsigned code) { set_cutoffs(decays_.tau().cds_s, agc_tau_s(code)); }

  /// The pixel_pin bits of the pulses that are active. The switches follow after the hold delay, in
  /// a later advance().
  void track(double time_s, unsigned active) {
    if (std::exchange(active_, active) == active) return;
    edge& added = edges_.emplace_back();  // a temporary would stall the copy of it
    added.since_s = time_s + hold_delay_s;
    added.closed = active;
  }

  void set_alarm(double time_s) { alarm_s_ = time_s; }

  /// Times must not go backwards.
  [[gnu::noinline, gnu::flatten]] void advance(const waveform& inp, const waveform& ind,
                                               double time_s) {
    const inputs in{inp, ind, time_s};
    for (;;) {
      double edge_s = unlimited;
      if (next_edge_ != edges_.size()) edge_s = edges_[next_edge_].since_s;
      const double due_s = std::min(edge_s, alarm_s_);
      follow(in, std::min(due_s, time_s));
      if (due_s > time_s) break;
      if (edge_s <= alarm_s_) {
        switch_over(edges_[next_edge_++].closed, in);
      } else {
        alarm_s_ = unlimited;
        on_alarm();
      }
    }
    edges_.erase(edges_.begin(),
                 edges_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_edge_, 0)));
  }

  /// A short cut for track(), set_alarm() and advance(), from an idle state to the next. Each
  /// pixel's alarm is `delay_s` after its CLK. `hooks` stands in for the three functions, and is
  /// told what they would ask for.
  template <class Hooks>
  void take_pixels(const steady_pixels& pixels, double delay_s, Hooks hooks) {
    // Copies, which can stay in registers.
    pole_pair poles = poles_;
    hold_capacitor preset = preset_, difference = difference_;
    double poles_s = poles_s_, coupled_v = coupling_v_;
    bool preset_clipped = preset_clipped_, data_clipped = data_clipped_;
    for (std::size_t i = 0; i < pixels.count; ++i) {
      const double held_s = pixels.shd_until_s[i];
      poles.follow(difference.volts, decays_.over(pixels.shd_from_s[i] - poles_s));
      const double signal_v = preset.volts - at_pin(pixels.ind_v[i] - coupled_v, data_clipped);
      const decay_cache::decays& tracked = decays_.over(held_s - pixels.shd_from_s[i]);
      difference.follow(signal_v, tracked);
      poles.follow(signal_v, tracked);
      hooks.on_pixel(i, held_s,
                     {coupled_v + preset.volts, difference.volts, preset_clipped || data_clipped});

      poles_s = pixels.clk_s[i] + delay_s;
      poles.follow(difference.volts, decays_.over(poles_s - held_s));
      hooks.on_alarm(i, poles_s, poles.agc_v());

      coupled_v = hooks.coupling_v(pixels.shp_from_s[i]);
      preset.follow(at_pin(pixels.inp_v[i] - coupled_v, preset_clipped),
                    decays_.over(pixels.shp_until_s[i] - pixels.shp_from_s[i]));
    }
    poles_ = poles, preset_ = preset, difference_ = difference;
    poles_s_ = poles_s, coupling_v_ = coupled_v;
    preset_clipped_ = preset_clipped, data_clipped_ = data_clipped;
    time_s_ = std::max(poles_s, pixels.shp_until_s[pixels.count - 1]);
  }

  double time_s() const { return time_s_; }
  bool has_alarm() const { return alarm_s_ != unlimited; }
  bool has_work_pending() const { return !edges_.empty() || has_alarm(); }
  bool is_idle() const { return closed_ == 0 && !has_work_pending(); }
  bool tracks_data() const { return (closed_ & pixel_pin::shd) != 0; }

  /// What the hold capacitors have now.
  pixel levels() {
    settle_preset();
    return {coupling_v_ + preset_.volts, difference_.volts, preset_clipped_ || data_clipped_};
  }

  const pole_pair& poles() {
    settle_poles();
    return poles_;
  }

 private:
  struct inputs {
    const waveform &inp, &ind;
    double known_until_s;  // what they say of later times may still change
  };
  struct edge {
    double since_s;
    unsigned closed;
  };

  static bool is_steady(const waveform::piece& piece) {
    return piece.slope_v_per_s == 0 && std::abs(piece.start_v) <= max_input_v;
  }
  static double at_pin(double volts, bool& clipped) {
    const double pin_v = limited(volts, 0, supply_v);
    clipped = pin_v != volts;
    return pin_v;
  }

  bool tracks_preset() const { return (closed_ & pixel_pin::shp) != 0; }

  void set_cutoffs(double cds_s, double agc_s) {
    settle_poles();
    decays_.set_cutoffs(cds_s, agc_s);
    poles_.tune(decays_.tau());
  }

  void switch_over(unsigned closed, const inputs& in) {
    settle_preset();
    const unsigned before = std::exchange(closed_, closed);
    if ((closed & ~before & pixel_pin::shp) != 0) {
      const waveform::piece piece = in.inp.piece_at(time_s_);
      coupling_v_ = coupling_v(clamped_to_rails(piece.volts_at(time_s_)));
      preset_s_ = time_s_;
      steady_inp_v_ = piece.start_v;
      inp_steady_until_s_ = is_steady(piece) ? std::min(piece.end_s, in.known_until_s) : time_s_;
    }
    if ((before & ~closed & pixel_pin::shd) != 0) on_pixel();
  }

  void settle_preset() {
    if (!tracks_preset() || preset_s_ == time_s_) return;
    preset_.follow(at_pin(steady_inp_v_ - coupling_v_, preset_clipped_),
                   decays_.over(time_s_ - std::exchange(preset_s_, time_s_)));
  }

  void settle_poles() {
    if (poles_s_ == time_s_) return;
    poles_.follow(difference_.volts, decays_.over(time_s_ - std::exchange(poles_s_, time_s_)));
  }

  void follow(const inputs& in, double time_s) {
    if (time_s <= time_s_) return;
    const bool is_done = closed_ == 0 || (closed_ == pixel_pin::shp && stays_steady(in, time_s)) ||
                         (closed_ == pixel_pin::shd && follow_steady_data(in.ind, time_s));
    if (!is_done) follow_pieces(in, time_s);
    time_s_ = time_s;
  }

  /// True if INP keeps the voltage that the hold capacitor is left behind with.
  bool stays_steady(const inputs& in, double time_s) {
    if (time_s <= inp_steady_until_s_) return true;
    if (inp_steady_until_s_ != time_s_ || time_s - time_s_ > memory_s) return false;
    const waveform::piece piece = in.inp.piece_at(time_s_);
    if (piece.end_s < time_s || !is_steady(piece) || piece.start_v != steady_inp_v_) return false;
    inp_steady_until_s_ = std::min(piece.end_s, in.known_until_s);
    return true;
  }

  /// What follow_pieces() does, if IND is steady. False if it is not.
  bool follow_steady_data(const waveform& ind, double time_s) {
    if (time_s - time_s_ > memory_s) return false;
    const waveform::piece piece = ind.piece_at(time_s_);
    if (piece.end_s < time_s || !is_steady(piece)) return false;
    settle_poles();
    const double signal_v = preset_.volts - at_pin(piece.start_v - coupling_v_, data_clipped_);
    const decay_cache::decays& tracked = decays_.over(time_s - time_s_);
    difference_.follow(signal_v, tracked);
    poles_.follow(signal_v, tracked);
    poles_s_ = time_s;
    return true;
  }

  // A closed switch passes its input straight on, so the programmable poles are the only ones in
  // the signal's path. The hold capacitor's own time constant shows in what a short pulse leaves
  // behind.
  [[gnu::noinline]] void follow_pieces(const inputs& in, double time_s) {
    settle_preset();
    if (tracks_data()) settle_poles();
    time_s_ = std::max(time_s_, time_s - memory_s);
    while (time_s_ < time_s) {
      const waveform::piece unused{0, time_s, 0, 0};
      const waveform::piece on_inp = tracks_preset() ? in.inp.piece_at(time_s_) : unused;
      const waveform::piece on_ind = tracks_data() ? in.ind.piece_at(time_s_) : unused;
      const double end_s = std::min({time_s, on_inp.end_s, on_ind.end_s});
      const decay_cache::decays left = decays_.over(end_s - time_s_);

      ramp preset{preset_.volts, preset_.volts};
      if (tracks_preset()) {
        preset = at_pin(on_inp, end_s, preset_clipped_, on_inp_out_of_range);
        preset_.follow(preset, left, track_tau_s);
      }
      if (tracks_data()) {
        const ramp data = at_pin(on_ind, end_s, data_clipped_, on_ind_out_of_range);
        const ramp difference{preset.from_v - data.from_v, preset.to_v - data.to_v};
        difference_.follow(difference, left, track_tau_s);
        poles_.follow(difference, left, decays_.tau());
        poles_s_ = end_s;
      }
      preset_s_ = time_s_ = end_s;
    }
  }

  ramp at_pin(const waveform::piece& piece, double end_s, bool& clipped,
              const std::function<void(double)>& on_out_of_range) const {
    const auto checked = [&](double volts) {
      if (std::abs(volts) <= max_input_v) return volts;
      if (on_out_of_range) on_out_of_range(volts);
      return clamped_to_rails(volts);
    };
    const double from_v = checked(piece.volts_at(time_s_)) - coupling_v_;
    const double to_v = checked(piece.volts_at(end_s)) - coupling_v_;
    return {limited(from_v, 0, supply_v), at_pin(to_v, clipped)};
  }

  double time_s_ = 0;
  double preset_s_ = 0, poles_s_ = 0;  // how far these have been worked out
  unsigned active_ = 0, closed_ = 0;   // the pulses, and the switches that follow them
  std::vector<edge> edges_;
  std::size_t next_edge_ = 0;
  double alarm_s_ = unlimited;
  double coupling_v_ = 0;
  double steady_inp_v_ = 0, inp_steady_until_s_ = 0;
  bool preset_clipped_ = false, data_clipped_ = false;
  hold_capacitor preset_, difference_;
  decay_cache decays_{{track_tau_s, cds_tau_s(0), agc_tau_s(0)}};
  pole_pair poles_{decays_.tau()};
};

}  // namespace afesim::tda8784
