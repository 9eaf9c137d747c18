#pragma once

#include <cstddef>

#include "afesim/waveform.hpp"

namespace afesim {

/// Spans of time, in order, and a waveform's voltage during each.
struct steady_levels {
  const double* from_s;
  const double* until_s;
  double* volts;

  /// Fills in `volts` from span `first` on, and stops at one that no flat piece covers. Returns its
  /// number, or `count`.
  std::size_t read(const waveform& wave, std::size_t first, std::size_t count) const {
    for (std::size_t i = first; i < count; ++i) {
      const waveform::piece piece = wave.piece_at(from_s[i]);
      if (piece.end_s < until_s[i] || piece.slope_v_per_s != 0) return i;
      volts[i] = piece.start_v;
    }
    return count;
  }
};

/// A waveform that has a quicker way to do the same, from span 0 on.
class stepped_waveform : public waveform {
 public:
  virtual std::size_t read(const steady_levels& spans, std::size_t count) const = 0;
};

}  // namespace afesim
