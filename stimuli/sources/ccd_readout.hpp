#pragma once

#include <cstdint>
#include <optional>

#include "afesim/ccd.hpp"

#include "models/core/noise.hpp"

namespace afesim {

/// A CCD's charge, on its way from the picture to the output. It knows nothing of the kernel.
class ccd_readout {
 public:
  ccd_readout(const ccd_layout& layout, const picture& scene, const ccd_sensor::parameters& given);

  void take_frame();
  void shift_line();
  /// Without a reset in between, pixels add up on the output, as in binning.
  void shift_pixel();
  void set_reset(bool resets);

  double output_v(double time_s) const;

 private:
  double charge_v(unsigned row, unsigned place) const;

  ccd_layout layout_;
  ccd_sensor::parameters given_;
  picture exposure_;
  noise reset_noise_, shot_noise_;
  std::uint64_t frames_ = 0;
  std::uint64_t resets_ = 0;
  unsigned next_row_;
  std::optional<unsigned> row_;  // in the horizontal register
  unsigned next_place_ = 0;
  bool in_reset_ = false;
  double node_v_ = 0;  // from the mean floating level
};

/// Where a clamp goes by default: over these pixels but two at each end.
inline ccd_timing_generator::window inner_window(unsigned start, unsigned pixels) {
  constexpr unsigned margin = 2;
  if (pixels <= 2 * margin) return {start, 0};
  return {start + margin, pixels - 2 * margin};
}

}  // namespace afesim
