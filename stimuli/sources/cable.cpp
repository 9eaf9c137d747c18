#include "stimuli/sources/cable.hpp"

#include <algorithm>
#include <cmath>

#include "afesim/error.hpp"

#include "models/blocks/pole.hpp"
#include "stimuli/sources/pieces.hpp"

namespace afesim {

namespace {
constexpr std::uint64_t cable_stream = 0x10;
}

cable_wire::cable_wire(const waveform& input, const rgb_source::cable_parameters& given,
                       std::size_t plane, std::uint64_t seed)
    : input_(input),
      tau_s_(given.bandwidth_hz ? 1 / (2 * M_PI * *given.bandwidth_hz) : 0),
      echo_share_(given.reflection / (1 + given.reflection)),
      echo_delay_s_(given.reflection_delay_s),
      delay_s_(given.skew_s * static_cast<double>(plane) / 2),
      noise_v_(given.noise_v),
      noise_(seed, cable_stream + plane) {
  const auto is_short = [](double time_s) { return time_s >= 0 && time_s <= 2e-6; };
  if (is_short(tau_s_) && is_short(echo_delay_s_) && is_short(given.skew_s) &&
      std::abs(given.reflection) <= 0.5 && noise_v_ >= 0 && noise_v_ <= 1)
    return;
  throw input_error(
      "a cable needs a bandwidth of 80 kHz or more, a reflection within 0.5, delays of 0 to 2 us, "
      "and noise of 0 to 1 V");
}

double cable_wire::memory_s() const {
  return delay_s_ + echo_delay_s_ + pole_memory * tau_s_;
}

template <class Add>
void cable_wire::for_each_term(double tau_s, Add add) const {
  const auto add_path = [&](double share, double delay_s) {
    if (tau_s_ == 0) return add(share, delay_s, tau_s);
    // Two poles in a row, by partial fractions. Equal ones have none, so they are moved apart.
    const double own_s = std::abs(tau_s_ / tau_s - 1) < 0.002 ? 1.002 * tau_s : tau_s_;
    add(share * tau_s / (tau_s - own_s), delay_s, tau_s);
    add(share * own_s / (own_s - tau_s), delay_s, own_s);
  };
  add_path(1 - echo_share_, delay_s_);
  if (echo_share_ != 0) add_path(echo_share_, delay_s_ + echo_delay_s_);
}

waveform::piece cable_wire::filtered_piece_at(double time_s) const {
  constexpr double chords_per_tau = 8;
  const piece given = input_.piece_at(time_s);
  if (tau_s_ == 0) return given;
  const double settled_s = given.start_s + pole_memory * tau_s_;
  if (time_s >= settled_s)
    return {settled_s, given.end_s, given.volts_at(settled_s - tau_s_), given.slope_v_per_s};

  const auto corner_s = [&](double index) {
    return given.start_s + index / chords_per_tau * tau_s_;
  };
  double index = std::floor((time_s - given.start_s) / tau_s_ * chords_per_tau);
  if (time_s < corner_s(index)) --index;
  if (time_s >= corner_s(index + 1)) ++index;
  const double from_s = corner_s(index), to_s = corner_s(index + 1);
  // The whole chord lies on this piece's own curve, even where the next piece cuts it short.
  const double lag_v = given.slope_v_per_s * tau_s_;
  const double from_v = input_.behind_pole(from_s, tau_s_);
  if (std::abs(from_v - given.volts_at(from_s) + lag_v) < 1e-7)
    return {from_s, given.end_s, from_v, given.slope_v_per_s};
  const double to_v = given.volts_at(to_s) - lag_v +
                      (from_v - given.volts_at(from_s) + lag_v) * std::exp(-1 / chords_per_tau);
  return {from_s, std::min(to_s, given.end_s), from_v, (to_v - from_v) / (to_s - from_s)};
}

waveform::piece cable_wire::piece_at(double time_s) const {
  const auto filtered = [this](double at_s) { return filtered_piece_at(at_s); };
  const piece direct = delayed(filtered, time_s, delay_s_);
  if (echo_share_ == 0) return direct;
  return summed(scaled(direct, 1 - echo_share_),
                scaled(delayed(filtered, time_s, delay_s_ + echo_delay_s_), echo_share_));
}

double cable_wire::behind_pole(double time_s, double tau_s) const {
  double volts = 0;
  for_each_term(tau_s, [&](double share, double delay_s, double pole_s) {
    volts += share * input_.behind_pole(std::max(time_s - delay_s, 0.0), pole_s);
  });
  return volts;
}

void cable_wire::sample(const sampling& request, float* volts) const {
  if (request.count > batch_size) {
    sample(request.part(0, batch_size), volts);
    return sample(request.part(batch_size, request.count - batch_size), volts + batch_size);
  }
  std::fill_n(volts, request.count, 0);
  for_each_term(request.tau_s, [&](double share, double delay_s, double pole_s) {
    batch<double> times_s;  // NOLINT(*-member-init)
    batch<float> term_v;    // NOLINT(*-member-init)
    for (std::size_t i = 0; i < request.count; ++i)
      times_s[i] = std::max(request.times_s[i] - delay_s, 0.0);
    input_.sample({request.count, times_s.data(), request.shifts_s, pole_s, request.zero_v},
                  term_v.data());
    for (std::size_t i = 0; i < request.count; ++i)
      volts[i] += static_cast<float>(share) * term_v[i];
  });
  // Drawn by the time, so that it does not depend on who else asks, or in what order.
  for (std::size_t i = 0; noise_v_ != 0 && i < request.count; ++i) {
    const auto picoseconds = static_cast<std::uint64_t>(std::llround(request.times_s[i] * 1e12));
    volts[i] += static_cast<float>(noise_v_ * noise_.gaussian(picoseconds));
  }
}

}  // namespace afesim
