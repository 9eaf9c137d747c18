#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <optional>
#include <utility>

#include "afesim/waveform.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/one_pole.hpp"

namespace afesim::tda8784 {

/// The CDS without the kernel. One track-and-hold takes INP. The other takes that level less IND,
/// and the programmable pole follows it.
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

  // advance() calls those that are set, with time_s() at the instant in question.
  /// Asked as SHP starts. The capacitor is thousands of pixels slow, so one voltage serves a pixel.
  std::function<double(double sensor_v)> coupling_v;
  std::function<void(const segment&)> on_output;
  std::function<void()> on_pixel;  ///< as SHD ends
  std::function<void()> on_alarm;
  /// A pin that is being tracked is NaN, or beyond `max_input_v`.
  std::function<void(double volts)> on_inp_out_of_range, on_ind_out_of_range;

  void set_cutoff(unsigned code) { pole_.tau_s = cds_tau_s(code); }

  /// The switches follow after the hold delay, in a later advance().
  void track(double time_s, bool preset, bool data) {
    const switches& last = edges_.empty() ? closed_ : edges_.back();
    if (last.preset == preset && last.data == data) return;
    edges_.push_back({time_s + hold_delay_s, preset, data});
  }

  void set_alarm(std::optional<double> time_s) { alarm_s_ = time_s; }

  /// Times must not go backwards.
  void advance(const waveform& inp, const waveform& ind, double time_s) {
    const auto run_until = [&](double end_s) {
      for (; !edges_.empty() && edges_.front().since_s <= end_s; edges_.pop_front()) {
        follow(inp, ind, edges_.front().since_s);
        switch_over(edges_.front(), inp);
      }
      follow(inp, ind, end_s);
    };
    if (alarm_s_ && *alarm_s_ <= time_s) {
      run_until(*alarm_s_);
      alarm_s_.reset();
      if (on_alarm) on_alarm();
    }
    run_until(time_s);
  }

  double time_s() const { return time_s_; }
  bool has_work_pending() const { return !edges_.empty() || alarm_s_; }
  bool tracks_data() const { return closed_.data; }

  /// What the hold capacitors have now.
  pixel levels() const {
    return {coupling_v_ + preset_.volts, difference_.volts, preset_clipped_ || data_clipped_};
  }

  double output_v() const { return pole_.volts; }

 private:
  struct switches {
    double since_s = 0;
    bool preset = false, data = false;
  };

  void switch_over(const switches& next, const waveform& inp) {
    const switches before = std::exchange(closed_, next);
    if (next.preset && !before.preset && coupling_v) {
      coupling_v_ = coupling_v(clamped_to_rails(inp.piece_at(time_s_).volts_at(time_s_)));
    }
    if (before.data && !next.data && on_pixel) on_pixel();
  }

  // A closed switch passes its input straight on, so the programmable pole is the only one in the
  // signal's path. The hold capacitor's own time constant shows in what a short pulse leaves
  // behind.
  void follow(const waveform& inp, const waveform& ind, double time_s) {
    time_s_ = std::max(time_s_, time_s - memory_s);
    while (time_s_ < time_s) {
      const waveform::piece unused{0, time_s, 0, 0};
      const waveform::piece on_inp = closed_.preset ? inp.piece_at(time_s_) : unused;
      const waveform::piece on_ind = closed_.data ? ind.piece_at(time_s_) : unused;
      const double end_s = std::min({time_s, on_inp.end_s, on_ind.end_s});

      segment preset{end_s - time_s_, preset_.volts, preset_.volts};
      if (closed_.preset) {
        preset = at_pin(on_inp, end_s, preset_clipped_, on_inp_out_of_range);
        preset_.follow(preset);
      }
      segment difference{preset.span_s, difference_.volts, difference_.volts};
      if (closed_.data) {
        const segment data = at_pin(on_ind, end_s, data_clipped_, on_ind_out_of_range);
        difference = {data.span_s, preset.from_v - data.from_v, preset.to_v - data.to_v};
        difference_.follow(difference);
      }
      const segment output = pole_.follow(difference);
      time_s_ = end_s;
      if (on_output) on_output(output);
    }
  }

  segment at_pin(const waveform::piece& piece, double end_s, bool& clipped,
                 const std::function<void(double)>& on_out_of_range) const {
    const auto checked = [&](double volts) {
      if (std::abs(volts) <= max_input_v) return volts;
      if (on_out_of_range) on_out_of_range(volts);
      return clamped_to_rails(volts);
    };
    const double from_v = checked(piece.volts_at(time_s_)) - coupling_v_;
    const double to_v = checked(piece.volts_at(end_s)) - coupling_v_;
    clipped = to_v < 0 || to_v > supply_v;
    return {end_s - time_s_, std::clamp(from_v, 0.0, supply_v), std::clamp(to_v, 0.0, supply_v)};
  }

  double time_s_ = 0;
  switches closed_;
  std::deque<switches> edges_;
  std::optional<double> alarm_s_;
  double coupling_v_ = 0;
  bool preset_clipped_ = false, data_clipped_ = false;
  one_pole preset_{track_tau_s}, difference_{track_tau_s}, pole_{cds_tau_s(0)};
};

}  // namespace afesim::tda8784
