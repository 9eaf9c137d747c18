#pragma once

// Arithmetic on the pieces of waveforms.

#include <algorithm>
#include <cmath>

#include "afesim/waveform.hpp"

#include "models/core/data_sheet.hpp"

namespace afesim {

inline waveform::piece clipped(const waveform::piece& whole, double from_s, double to_s) {
  const double start_s = std::max(whole.start_s, from_s);
  return {start_s, std::min(whole.end_s, to_s), whole.volts_at(start_s), whole.slope_v_per_s};
}

/// Over the time that the two have in common.
inline waveform::piece summed(const waveform::piece& one, const waveform::piece& other) {
  waveform::piece sum = clipped(one, other.start_s, other.end_s);
  sum.start_v += other.volts_at(sum.start_s);
  sum.slope_v_per_s += other.slope_v_per_s;
  return sum;
}

inline waveform::piece scaled(const waveform::piece& whole, double factor) {
  return {whole.start_s, whole.end_s, whole.start_v * factor, whole.slope_v_per_s * factor};
}

/// The piece at a time, of a waveform that comes `delay_s` after the one that `piece_at` gives.
template <class PieceAt>
waveform::piece delayed(PieceAt piece_at, double time_s, double delay_s) {
  if (time_s < delay_s) return {0, delay_s, piece_at(0).start_v, 0};
  // Rounding must not leave the time outside its piece.
  waveform::piece found = piece_at(time_s - delay_s);
  while (found.end_s + delay_s <= time_s) found = piece_at(found.end_s);
  return {std::min(found.start_s + delay_s, time_s), found.end_s + delay_s, found.start_v,
          found.slope_v_per_s};
}

/// A step that takes `edge_s`.
inline waveform::piece ramp_piece(double start_s, double edge_s, double volts, double time_s) {
  const double end_s = start_s + edge_s;
  if (time_s < start_s) return {0, start_s, 0, 0};
  return time_s < end_s ? waveform::piece{start_s, end_s, 0, volts / edge_s}
                        : waveform::piece{end_s, unlimited, volts, 0};
}

struct unit_step : waveform {
  static constexpr double start_s = 1e-9;
  explicit unit_step(double edge) : edge_s(edge) {}
  piece piece_at(double time_s) const override { return ramp_piece(start_s, edge_s, 1, time_s); }
  double edge_s;
};

}  // namespace afesim
