#pragma once

#include <cstdint>
#include <vector>

#include "models/blocks/quantiser.hpp"
#include "models/core/batch.hpp"
#include "models/core/noise.hpp"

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
    if (!codes_.empty()) result.code = codes_[cell_of(level_lsb, top_code_)];
    return result;
  }

  /// Calls store(i, conversion) for each level of a batch.
  template <class Store>
  void convert(const float* levels_lsb, std::size_t count, Store store) const {
    const std::uint32_t top_code = top_code_;
    if (codes_.empty()) {
      return for_each_sample(count,
                             [=](std::size_t i) { store(i, quantise(levels_lsb[i], top_code)); });
    }
    // Apart, so that the table's scalar loop is as short as can be.
    batch<std::uint32_t> cells;  // NOLINT(*-member-init)
    std::uint32_t* const found = cells.data();
    for_each_sample(count, [=](std::size_t i) { found[i] = cell_of(levels_lsb[i], top_code); });
    look_up(found, count);
    for_each_sample(count, [=](std::size_t i) {
      store(i, conversion{found[i], quantise(levels_lsb[i], top_code).out_of_range});
    });
  }

 private:
  template <class Real>
  static std::uint32_t cell_of(Real level_lsb, std::uint32_t top_code) {
    return floor_within(level_lsb * cells_per_lsb + static_cast<Real>(cells_per_lsb / 2.0 + 1),
                        (top_code + 1) * cells_per_lsb + 1);
  }
  void look_up(std::uint32_t* cells, std::size_t count) const;

  static constexpr unsigned cells_per_lsb = 64;

  std::uint32_t top_code_;
  std::vector<std::uint16_t> codes_;  // by level, from a cell below the range; empty if ideal
};

}  // namespace afesim
