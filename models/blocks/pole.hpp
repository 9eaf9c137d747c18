#pragma once

#include <algorithm>
#include <cmath>

#include "afesim/waveform.hpp"

#include "models/core/batch.hpp"

namespace afesim {

/// After this many time constants a pole has forgotten its past, to 1 part in 10^7.
inline constexpr double pole_memory = 16;

/// A one-pole filter that follows a waveform from a known state, in closed form. Its state moves
/// only at the waveform's corners, so a value does not depend on how often it was asked for.
class pole_follower {
 public:
  pole_follower(double tau_s, double time_s, double volts)
      : tau_s_(tau_s), time_s_(time_s), volts_(volts) {}

  /// Times must not go backwards.
  double volts_at(const waveform& input, double time_s) {
    return along(move_to(input, time_s), time_s);
  }

  /// Only the first of the times has to have come, so the next call may start anywhere after that.
  void sample(const waveform& input, const double* times_s, std::size_t count, double* volts) {
    move_to(input, times_s[0]);
    pole_follower(*this).run_through(input, times_s, count, volts);
  }

 private:
  void run_through(const waveform& input, const double* times_s, std::size_t count, double* volts) {
    while (count != 0) {
      const waveform::piece piece = move_to(input, times_s[0]);
      const auto within = static_cast<std::size_t>(
          std::lower_bound(times_s + 1, times_s + count, piece.end_s) - times_s);
      const double lag_v = piece.slope_v_per_s * tau_s_;
      const double transient_v = volts_ - (piece.volts_at(time_s_) - lag_v);
      for_each_sample(within, [=, since_s = time_s_, rate = 1 / tau_s_](std::size_t i) {
        volts[i] = piece.volts_at(times_s[i]) - lag_v +
                   transient_v * decay(static_cast<float>((times_s[i] - since_s) * rate));
      });
      times_s += within;
      volts += within;
      count -= within;
    }
  }

  waveform::piece move_to(const waveform& input, double time_s) {
    waveform::piece piece = input.piece_at(time_s_);
    while (piece.end_s <= time_s) {
      // Longer than any batch, or a value would depend on how the samples were batched.
      constexpr double long_ago_s = 2e-3;
      const bool forgotten = time_s - piece.end_s > long_ago_s + pole_memory * tau_s_;
      volts_ = forgotten ? input.behind_pole(time_s, tau_s_) : along(piece, piece.end_s);
      time_s_ = forgotten ? time_s : piece.end_s;
      piece = input.piece_at(time_s_);
    }
    return piece;
  }

  double along(const waveform::piece& piece, double time_s) const {
    const double lag_v = piece.slope_v_per_s * tau_s_;
    const double transient_v = volts_ - (piece.volts_at(time_s_) - lag_v);
    return piece.volts_at(time_s) - lag_v + transient_v * std::exp((time_s_ - time_s) / tau_s_);
  }

  double tau_s_;
  double time_s_;
  double volts_;
};

}  // namespace afesim
