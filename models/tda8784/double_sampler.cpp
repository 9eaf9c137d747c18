#include "models/tda8784/double_sampler.hpp"

#include <algorithm>
#include <cmath>

#include "models/blocks/analog_input.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

namespace {
double decay(double span_s, double tau_s) {
  constexpr double below_rounding = 40;
  return span_s > below_rounding * tau_s ? 0 : std::exp(-span_s / tau_s);
}
}  // namespace

void double_sampler::set_cutoffs(unsigned cds_code, unsigned agc_code) {
  taus_s_ = {track_tau_s, cds_tau_s(cds_code), agc_tau_s(agc_code)};
}

void double_sampler::advance(const waveform& inp, const waveform& ind, double time_s) {
  time_s_ = std::max(time_s_, time_s - memory_s);
  while (time_s_ < time_s) {
    const waveform::piece unused{0, time_s, 0, 0};
    const waveform::piece on_inp = tracks_preset ? inp.piece_at(time_s_) : unused;
    const waveform::piece on_ind = tracks_data ? ind.piece_at(time_s_) : unused;
    const double end_s = std::min({time_s, on_inp.end_s, on_ind.end_s});

    // A stage that holds is one that follows its own level.
    const ramp preset = tracks_preset ? at_pin(on_inp, end_s) : ramp{preset_v_, preset_v_};
    ramp difference{difference_v(), difference_v()};
    if (tracks_data) {
      const ramp data = at_pin(on_ind, end_s);
      difference = {preset.from_v - data.from_v, preset.to_v - data.to_v};
    }
    follow(preset, difference, end_s - time_s_);
    time_s_ = end_s;
  }
}

double_sampler::ramp double_sampler::at_pin(const waveform::piece& piece, double end_s) {
  const double from_v = analog_input::tamed(piece.volts_at(time_s_)) - coupling_v;
  const double to_v = analog_input::tamed(piece.volts_at(end_s)) - coupling_v;
  clipped_ = to_v < 0 || to_v > supply_v;
  return {std::clamp(from_v, 0.0, supply_v), std::clamp(to_v, 0.0, supply_v)};
}

// Behind each pole a ramp is the same ramp, later, plus one exponential for each pole so far. No
// two of the time constants are equal, at any pair of codes.
void double_sampler::follow(ramp preset, ramp difference, double span_s) {
  const std::array decays{decay(span_s, taus_s_[0]), decay(span_s, taus_s_[1]),
                          decay(span_s, taus_s_[2])};
  const double preset_lag_v = (preset.to_v - preset.from_v) / span_s * taus_s_[0];
  preset_v_ = preset.to_v - preset_lag_v + (preset_v_ - preset.from_v + preset_lag_v) * decays[0];

  const double slope_v_per_s = (difference.to_v - difference.from_v) / span_s;
  std::array<double, 3> terms_v{};
  double lag_v = 0;
  for (std::size_t stage = 0; stage < stages_v_.size(); ++stage) {
    lag_v += slope_v_per_s * taus_s_[stage];
    terms_v[stage] = stages_v_[stage] - (difference.from_v - lag_v);
    double end_v = difference.to_v - lag_v;
    for (std::size_t earlier = 0; earlier < stage; ++earlier) {
      terms_v[earlier] *= taus_s_[earlier] / (taus_s_[earlier] - taus_s_[stage]);
      terms_v[stage] -= terms_v[earlier];
      end_v += terms_v[earlier] * decays[earlier];
    }
    stages_v_[stage] = end_v + terms_v[stage] * decays[stage];
  }
}

}  // namespace afesim::tda8784
