#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "afesim/tda8752_settings.hpp"
#include "afesim/video_timing.hpp"

#include "models/tda8752/datasheet.hpp"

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
  /// CKREF comes `sync_lag_s` after the line starts.
  sampling(variant part, arrangement layout, const video_timing& timing, double sync_lag_s = 0)
      : part_(part),
        layout_(layout),
        pixel_s_(1 / timing.pixel_hz),
        first_active_(timing.h.first_active()),
        sync_lag_s_(sync_lag_s) {}

  /// Pixels from one sample of a lane to its next.
  unsigned stride() const { return layout_ == arrangement::single ? 1 : 2; }
  /// With INV high, CKADCO would rise just as CKREFO changes, so that board delays CKREFO.
  double ckrefo_delay_s() const { return layout_ == arrangement::odd_even ? pixel_s_ / 2 : 0; }

  /// The time into a pixel that is furthest from both its unsettled start and its end.
  double best_time_s(double pixel_edge_s, double source_pixel_s = unlimited) const {
    const double steady_s = std::min(pixel_s_, source_pixel_s);
    // Five time constants bring a full-scale step within an LSB of a ramp's end.
    return (std::min(pixel_edge_s + 5 * amplifier_tau_s, 0.9 * steady_s) + steady_s) / 2;
  }
  unsigned best_phase(double pixel_edge_s, double source_pixel_s = unlimited) const {
    const double wanted_s = first_active_ * pixel_s_ + best_time_s(pixel_edge_s, source_pixel_s);
    return closest_phase([this](unsigned phase) { return edge_s(phase, 0); }, wanted_s, period_s());
  }

  /// How far into its pixel, as a share of it, each sample falls.
  double sample_point(unsigned phase) const { return std::fmod(edge_s(phase, 0) / pixel_s_, 1); }

  /// Sets the clock switches and phases of the chip whose PLL is in use.
  void set_clocks(settings& fields, unsigned phase) const {
    if (layout_ != arrangement::two_chips) {
      fields.phase_a = phase;
      return;
    }
    fields.cka = fields.ckb = true;
    fields.ckab = data_of(part_).has_b_register_bits;
    fields.phase_b = phase;
    // Phase A now only places CKREFO, which should change midway between the two lanes' edges.
    fields.phase_a = closest_phase([this](unsigned phase_a) { return ckrefo_s(phase_a); },
                                   edge_s(phase, 0) + pixel_s_ / 2, pixel_s_);
  }

  /// The pixel, counted from the sync's leading edge, that is sampled by the lane's first clock
  /// edge to see CKREFO low.
  int first_pixel(const settings& fields, std::size_t lane) const {
    const unsigned phase = layout_ == arrangement::two_chips ? fields.phase_b : fields.phase_a;
    const double some_edge_s = edge_s(phase, lane);
    const double periods = std::ceil((ckrefo_s(fields.phase_a) - some_edge_s) / period_s());
    // An edge right on a pixel's start still sees the pixel before.
    return static_cast<int>(std::ceil((some_edge_s + periods * period_s()) / pixel_s_ - 1e-6)) - 1;
  }

 private:
  /// The phase whose time comes closest to `wanted_s`, give or take whole multiples of `repeat_s`.
  template <class TimeOf>
  static unsigned closest_phase(TimeOf time_of, double wanted_s, double repeat_s) {
    const auto distance_s = [&](unsigned phase) {
      return std::abs(std::remainder(time_of(phase) - wanted_s, repeat_s));
    };
    unsigned best = 0;
    for (unsigned phase = 1; phase < phase_steps; ++phase) {
      if (distance_s(phase) < distance_s(best) - 1e-15) best = phase;
    }
    return best;
  }

  double period_s() const { return stride() * pixel_s_; }

  double edge_s(unsigned phase, std::size_t lane) const {
    double time_s = sync_lag_s_ + clock_buffer_s + period_s() * phase / phase_steps;
    if (layout_ == arrangement::two_chips) {
      const part_data& data = data_of(part_);
      time_s += data.sheet.row("t_d(CLKO)").typical() + (data.inverts_ckext ? period_s() / 2 : 0);
    }
    return lane == 0 ? time_s : time_s + period_s() / 2;
  }

  double ckrefo_s(unsigned phase_a) const {
    const double ckao_s = sync_lag_s_ + clock_buffer_s + period_s() * phase_a / phase_steps;
    const bool early = synchro_is_early(phase_a, period_s());
    return ckao_s + (early ? -period_s() : period_s()) / 2 + ckrefo_delay_s();
  }

  variant part_;
  arrangement layout_;
  double pixel_s_;
  unsigned first_active_;
  double sync_lag_s_;
};

}  // namespace afesim::tda8752
