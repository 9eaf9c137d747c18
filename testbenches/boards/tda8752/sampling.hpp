#pragma once

#include <cstddef>

#include "afesim/tda8752_settings.hpp"
#include "afesim/video_timing.hpp"

namespace afesim::tda8752 {

enum class arrangement {
  single,
  two_chips,  ///< the master takes the even pixels and the slave the odd ones
  odd_even,   ///< one chip at half the pixel rate, with INV toggling between frames
};

/// The board designer's arithmetic: where the clock edges fall in a line, from the data sheet's
/// delays. A lane is the master, or the slave, or the one chip with INV high.
class sampling {
 public:
  sampling(variant part, arrangement layout, const video_timing& timing);

  /// Pixels from one sample of a lane to its next.
  unsigned stride() const { return layout_ == arrangement::single ? 1 : 2; }
  /// With INV high, CKADCO would rise just as CKREFO changes, so that board delays CKREFO.
  double ckrefo_delay_s() const { return layout_ == arrangement::odd_even ? pixel_s_ / 2 : 0; }

  /// The phase that samples furthest from both a pixel's unsettled start and its end.
  unsigned best_phase(double pixel_edge_s) const;
  /// Sets the clock switches and phases of the chip whose PLL is in use.
  void set_clocks(settings& fields, unsigned phase) const;
  /// The pixel, counted from the sync's leading edge, that is sampled by the lane's first clock
  /// edge to see CKREFO low.
  int first_pixel(const settings& fields, std::size_t lane) const;

 private:
  double period_s() const { return stride() * pixel_s_; }
  double edge_s(unsigned phase, std::size_t lane) const;
  double ckrefo_s(unsigned phase_a) const;

  variant part_;
  arrangement layout_;
  double pixel_s_;
  unsigned first_active_;
};

}  // namespace afesim::tda8752
