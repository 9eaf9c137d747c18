#pragma once

#include <cstdint>
#include <vector>

#include "models/blocks/batch.hpp"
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
    return codes_.empty() ? quantise(level_lsb, top_code_)
                          : look_up(level_lsb, top_code_, codes_.data());
  }

  /// Calls store(i, conversion) for each level.
  template <class Store>
  void convert(const double* levels_lsb, std::size_t count, Store store) const {
    const std::uint32_t top_code = top_code_;
    if (codes_.empty()) {
      for_each_sample(count, [=](std::size_t i) { store(i, quantise(levels_lsb[i], top_code)); });
    } else {
      for_each_sample(count, [=, codes = codes_.data()](std::size_t i) {
        store(i, look_up(levels_lsb[i], top_code, codes));
      });
    }
  }

 private:
  static conversion look_up(double level_lsb, std::uint32_t top_code, const std::uint16_t* codes) {
    const double cell = (level_lsb + 0.5) * cells_per_lsb + 1;
    const double last = (top_code + 1) * cells_per_lsb + 1;
    const double above_0 = cell >= 0 ? cell : 0;
    return {codes[static_cast<std::int32_t>(above_0 < last ? above_0 : last)],
            quantise(level_lsb, top_code).out_of_range};
  }

  static constexpr unsigned cells_per_lsb = 64;

  std::uint32_t top_code_;
  std::vector<std::uint16_t> codes_;  // by level, from a cell below the range; empty if ideal
};

}  // namespace afesim
