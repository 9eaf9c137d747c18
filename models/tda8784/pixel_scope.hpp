#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "models/tda8784/cds.hpp"
#include "models/tda8784/sample_check.hpp"

namespace afesim::tda8784 {

/// Evidence of a pixel's timing: the latest edges of the three pulses, and IND averaged over many
/// pixels, as a scope that is triggered by CLK would show it.
class pixel_scope {
 public:
  /// When a pin last fell and rose; 0 if it never did.
  using edge_times = std::array<ticks, 2>;
  static constexpr std::size_t points = 96;

  edge_times shp{}, shd{}, clk{};

  void take_edge(ticks time, const pixel_pins& before, const pixel_pins& pins) {
    if (pins.shp != before.shp) shp[pins.shp ? 1 : 0] = time;
    if (pins.shd != before.shd) shd[pins.shd ? 1 : 0] = time;
    if (pins.clk != before.clk) clk[pins.clk ? 1 : 0] = time;
  }

  /// A sampling edge of CLK.
  void trigger(double time_s, const analog_input& ind) {
    constexpr unsigned pixels_per_sweep = 509;  // a prime, so that it moves through the line
    const double from_s = std::exchange(triggered_s_, time_s);
    if (++triggers_ < (sweeps_ < 64 ? 13 : pixels_per_sweep)) return;
    triggers_ = 0;
    if (from_s < 0 || from_s < ind.known_since_s()) return;
    // A gap in the clock is no pixel.
    const double before_s = std::exchange(period_s_, time_s - from_s);
    if (sweeps_ != 0 && period_s_ > 1.5 * before_s) {
      period_s_ = before_s;
      return;
    }
    if (period_s_ < before_s / 1.5) sum_v_ = {}, sweeps_ = 0;
    ++sweeps_;
    for (std::size_t i = 0; i < points; ++i) {
      const double at_s = from_s + (time_s - from_s) * (static_cast<double>(i) + 0.5) / points;
      sum_v_[i] += clamped_to_rails(ind.wave().piece_at(at_s).volts_at(at_s));
    }
  }

  void restart() {
    sum_v_ = {};
    sweeps_ = 0;
    triggered_s_ = -1;
  }

  /// 0 until it has swept.
  double period_s() const { return sweeps_ == 0 ? 0 : period_s_; }
  std::uint64_t sweeps() const { return sweeps_; }
  /// From one sampling edge to the next.
  double mean_v(std::size_t point) const { return sum_v_[point] / static_cast<double>(sweeps_); }

 private:
  std::array<double, points> sum_v_{};
  std::uint64_t sweeps_ = 0;
  unsigned triggers_ = 0;
  double triggered_s_ = -1, period_s_ = 0;
};

}  // namespace afesim::tda8784
