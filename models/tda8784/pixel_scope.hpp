#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "models/tda8784/cds.hpp"
#include "models/tda8784/pixel_pins.hpp"

namespace afesim::tda8784 {

/// Evidence of a pixel's timing: the latest edges of the three pulses, and IND averaged over many
/// pixels, as a scope that is triggered by CLK would show it.
class pixel_scope {
 public:
  /// When a pin last fell and rose; 0 if it never did.
  using edge_times = std::array<ticks, 2>;
  static constexpr std::size_t points = 96;

  edge_times shp{}, shd{}, clk{};

  void take_edge(ticks time, unsigned moved, unsigned levels) {
    if ((moved & pixel_pin::shp) != 0) shp[levels / pixel_pin::shp % 2] = time;
    if ((moved & pixel_pin::shd) != 0) shd[levels / pixel_pin::shd % 2] = time;
    if ((moved & pixel_pin::clk) != 0) clk[levels / pixel_pin::clk % 2] = time;
  }

  /// Sampling edges of CLK.
  void trigger(const double* times_s, std::size_t count, const analog_input& ind) {
    constexpr std::size_t pixels_per_sweep = 509;  // a prime, so that it moves through the line
    for (std::size_t done = 0;;) {
      const std::size_t interval = sweeps_ < 64 ? 13 : pixels_per_sweep;
      const std::size_t to_go = interval - std::min(triggers_, interval - 1);
      if (to_go > count - done) {
        triggers_ += count - done;
        break;
      }
      done += to_go;
      sweep(done == 1 ? triggered_s_ : times_s[done - 2], times_s[done - 1], ind);
    }
    triggered_s_ = times_s[count - 1];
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
  [[gnu::noinline]] void sweep(double from_s, double time_s, const analog_input& ind) {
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
    waveform::piece piece;
    for (std::size_t i = 0; i < points; ++i) {
      const double at_s = from_s + (time_s - from_s) * (static_cast<double>(i) + 0.5) / points;
      if (at_s >= piece.end_s) piece = ind.wave().piece_at(at_s);
      sum_v_[i] += clamped_to_rails(piece.volts_at(at_s));
    }
  }

  std::array<double, points> sum_v_{};
  std::uint64_t sweeps_ = 0;
  std::size_t triggers_ = 0;
  double triggered_s_ = -1, period_s_ = 0;
};

}  // namespace afesim::tda8784
