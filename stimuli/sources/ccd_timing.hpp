#pragma once

#include <cstdint>
#include <vector>

#include "afesim/ccd.hpp"

namespace afesim {

/// A timing generator's pulse pattern, independent of the SystemC kernel.
class ccd_timing {
 public:
  // In pixels.
  static constexpr double rg_width = 0.125;
  static constexpr double h_width = 0.5;

  /// The pins' levels at the start of a pixel.
  struct levels {
    bool sg, v, h, clpdm, clpob;
  };

  /// Throws input_error for a pulse that does not fit its pixel or its line.
  ccd_timing(const ccd_layout& layout, const ccd_timing_generator::parameters& given);

  unsigned line_pixels() const { return line_pixels_; }
  /// Columns count from the start of the blanking.
  levels levels_at(unsigned line, unsigned column) const;

  /// In order, the columns in which a level or `active` may differ from the column before, and then
  /// line_pixels(). The first is 0.
  const std::vector<unsigned>& changes() const { return changes_; }

  /// Where in a pixel the `active` output changes: half a pixel ahead of the sampling edge.
  double active_phase() const;
  /// The level of `active` from that phase on. `pixel` counts from time 0.
  bool is_active(std::uint64_t pixel, unsigned column) const;

 private:
  ccd_timing_generator::parameters parameters_;
  unsigned width_;
  unsigned line_pixels_;
  std::vector<unsigned> changes_;
};

}  // namespace afesim
