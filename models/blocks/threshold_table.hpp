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

  template <class Real>
  conversion convert(Real level_lsb) const {
    conversion result = quantise(level_lsb, top_code_);
    if (errors_.empty()) return result;
    const std::uint32_t cell = cell_of(level_lsb, top_code_);
    result.code = code_of(cell, errors_[cell]);
    return result;
  }

  /// Calls store(i, conversion) for each level of a batch.
  template <class Store>
  void convert(const float* levels_lsb, std::size_t count, const Store& store) const {
    if (count == 1) return store(0, convert(levels_lsb[0]));
    const std::uint32_t top_code = top_code_;
    if (errors_.empty()) {
      return for_each_sample(count,
                             [=](std::size_t i) { store(i, quantise(levels_lsb[i], top_code)); });
    }
    // Apart, so that the table's scalar loop is as short as can be.
    batch<std::uint32_t> cell_store, error_store;  // NOLINT(*-member-init)
    std::uint32_t* const cells = cell_store.data();
    std::uint32_t* const errors = error_store.data();
    for_each_sample(count, [=](std::size_t i) { cells[i] = cell_of(levels_lsb[i], top_code); });
    look_up(cells, count, errors);
    for_each_sample(count, [=](std::size_t i) {
      store(i, conversion{code_of(cells[i], errors[i]),
                          quantise(levels_lsb[i], top_code).out_of_range});
    });
  }

 private:
  template <class Real>
  static std::uint32_t cell_of(Real level_lsb, std::uint32_t top_code) {
    return floor_within(level_lsb * cells_per_lsb + static_cast<Real>(cells_per_lsb / 2.0 + 1),
                        (top_code + 1) * cells_per_lsb + 1);
  }
  static std::uint32_t code_of(std::uint32_t cell, std::uint32_t error) {
    return cell / cells_per_lsb + error - no_error;
  }
  void look_up(const std::uint32_t* cells, std::size_t count, std::uint32_t* errors) const;

  static constexpr unsigned cells_per_lsb = 64;
  static constexpr unsigned no_error = 128;

  std::uint32_t top_code_;
  // Of the code, by level, from a cell below the range; empty if ideal. Bytes spare the cache.
  std::vector<std::uint8_t> errors_;
};

}  // namespace afesim
