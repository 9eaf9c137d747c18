#include "models/tda8784/double_sampler.hpp"

#include <algorithm>
#include <utility>

#include "models/blocks/analog_input.hpp"

namespace afesim::tda8784 {

void double_sampler::track(double time_s, bool preset, bool data) {
  const switches& last = edges_.empty() ? closed_ : edges_.back();
  if (last.preset == preset && last.data == data) return;
  edges_.push_back({time_s + hold_delay_s, preset, data});
}

void double_sampler::advance(const waveform& inp, const waveform& ind, double time_s) {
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

double_sampler::pixel double_sampler::levels() const {
  return {coupling_v_ + preset_.volts, difference_.volts, preset_clipped_ || data_clipped_};
}

void double_sampler::switch_over(const switches& next, const waveform& inp) {
  const switches before = std::exchange(closed_, next);
  if (next.preset && !before.preset && coupling_v) {
    coupling_v_ = coupling_v(analog_input::tamed(inp.piece_at(time_s_).volts_at(time_s_)));
  }
  if (before.data && !next.data && on_pixel) on_pixel();
}

// A closed switch passes its input straight on, so the programmable pole is the only one in the
// signal's path. The hold capacitor's own time constant shows in what a short pulse leaves behind.
void double_sampler::follow(const waveform& inp, const waveform& ind, double time_s) {
  time_s_ = std::max(time_s_, time_s - memory_s);
  while (time_s_ < time_s) {
    const waveform::piece unused{0, time_s, 0, 0};
    const waveform::piece on_inp = closed_.preset ? inp.piece_at(time_s_) : unused;
    const waveform::piece on_ind = closed_.data ? ind.piece_at(time_s_) : unused;
    const double end_s = std::min({time_s, on_inp.end_s, on_ind.end_s});

    stretch preset{end_s - time_s_, preset_.volts, preset_.volts};
    if (closed_.preset) {
      preset = at_pin(on_inp, end_s, preset_clipped_);
      preset_.follow(preset);
    }
    stretch difference{preset.span_s, difference_.volts, difference_.volts};
    if (closed_.data) {
      const stretch data = at_pin(on_ind, end_s, data_clipped_);
      difference = {data.span_s, preset.from_v - data.from_v, preset.to_v - data.to_v};
      difference_.follow(difference);
    }
    const stretch output = pole_.follow(difference);
    time_s_ = end_s;
    if (on_output) on_output(output);
  }
}

stretch double_sampler::at_pin(const waveform::piece& piece, double end_s, bool& clipped) const {
  const double from_v = analog_input::tamed(piece.volts_at(time_s_)) - coupling_v_;
  const double to_v = analog_input::tamed(piece.volts_at(end_s)) - coupling_v_;
  clipped = to_v < 0 || to_v > supply_v;
  return {end_s - time_s_, std::clamp(from_v, 0.0, supply_v), std::clamp(to_v, 0.0, supply_v)};
}

}  // namespace afesim::tda8784
