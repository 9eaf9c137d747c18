#pragma once

#include <cstdint>

#include "afesim/ccd.hpp"

namespace afesim {

/// Which of a timing generator's signals is active when. It knows nothing of the kernel.
class ccd_timing {
 public:
  // In pixels.
  static constexpr double rg_width = 0.125;
  static constexpr double h_width = 0.5;

  /// The pins as a pixel opens.
  struct levels {
    bool sg, v, h, clpdm, clpob;
  };

  /// Throws input_error for a pulse that does not fit its pixel or its line.
  ccd_timing(const ccd_layout& layout, const ccd_timing_generator::parameters& given);

  unsigned line_pixels() const { return line_pixels_; }
  /// Columns count from the start of the blanking.
  levels levels_at(unsigned line, unsigned column) const;

  /// Where in a pixel the `active` flag changes: half a pixel ahead of the sampling edge.
  double flag_phase() const;
  /// The flag from then on. `pixel` counts from time 0.
  bool flag_at(std::uint64_t pixel, unsigned column) const;

 private:
  ccd_timing_generator::parameters given_;
  unsigned width_;
  unsigned line_pixels_;
};

}  // namespace afesim
