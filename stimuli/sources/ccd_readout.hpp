#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "afesim/ccd.hpp"

#include "stimuli/sources/gaussian_sequence.hpp"

namespace afesim {

/// A CCD's charge transfer and output node, independent of the SystemC kernel.
class ccd_readout {
 public:
  ccd_readout(const ccd_layout& layout, const picture& scene, const ccd_sensor::parameters& given);

  void take_frame();
  void shift_line();
  /// Without a reset in between, pixels add up on the output, as in binning.
  void shift_pixel();
  void set_reset(bool resets);

  double output_v(double time_s) const;
  /// False if the time does not matter to that.
  bool drifts() const { return parameters_.drift_v != 0; }

  /// For some pixels in a row: a reset, its end, and a shift if `shifts`. Gives the output after
  /// each of the three, without the drift.
  void read_pixels(std::size_t count, bool shifts, double* feedthrough_v, double* floating_v,
                   double* video_v);
  void add_drift(const double* times_s, std::size_t count, double* volts) const;

 private:
  void load_register();

  ccd_layout layout_;
  ccd_sensor::parameters parameters_;
  picture exposure_;
  gaussian_sequence reset_noise_, shot_noise_;
  std::uint64_t frames_ = 0;
  std::uint64_t resets_ = 0;
  unsigned next_row_;
  std::optional<unsigned> row_;    // the one in the horizontal register
  std::vector<double> charges_v_;  // in that register
  std::size_t next_column_ = 0;
  bool in_reset_ = false;
  double node_v_ = 0;  // relative to the mean floating level
};

/// A clamp's default window: these pixels, less two at each end.
inline ccd_timing_generator::window inner_window(unsigned start, unsigned pixels) {
  constexpr unsigned margin = 2;
  if (pixels <= 2 * margin) return {start, 0};
  return {start + margin, pixels - 2 * margin};
}

}  // namespace afesim
