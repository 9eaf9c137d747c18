#pragma once

#include <cstdint>
#include <vector>

#include "models/blocks/noise.hpp"
#include "models/blocks/quantiser.hpp"

namespace afesim {

/// How far a converter is from a straight line through its first and last thresholds.
struct nonlinearity {
  double inl_lsb = 0;     ///< peak, with all that the other two cause
  double dnl_lsb = 0;     ///< peak
  double distortion = 0;  ///< third harmonic of a full-scale sine, over its fundamental
};

/// One converter's thresholds. Each comparator has its own offset, which makes the DNL; the
/// amplifier compresses, which makes the third harmonic; and the ladder wanders by the rest of the
/// INL. A peak is exceeded only where the other figures alone force it.
class threshold_table {
 public:
  threshold_table(std::uint32_t top_code, const nonlinearity& wanted, const noise& random);

  conversion convert(double level_lsb) const {
    conversion result = quantise(level_lsb, top_code_);
    if (codes_.empty() || result.out_of_range) return result;
    result.code = codes_[static_cast<std::uint32_t>((level_lsb + 0.5) * cells_per_lsb + 1)];
    return result;
  }

 private:
  static constexpr unsigned cells_per_lsb = 64;

  std::uint32_t top_code_;
  std::vector<std::uint16_t> codes_;  // by level, from a cell below the range; empty if ideal
};

}  // namespace afesim
