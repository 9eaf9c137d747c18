#pragma once

#include <cmath>

#include "afesim/waveform.hpp"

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
    if (time_s - time_s_ > 2 * pole_memory * tau_s_) return input.behind_pole(time_s, tau_s_);
    waveform::piece piece = input.piece_at(time_s_);
    while (piece.end_s <= time_s) {
      volts_ = along(piece, piece.end_s);
      time_s_ = piece.end_s;
      piece = input.piece_at(time_s_);
    }
    return along(piece, time_s);
  }

 private:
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
