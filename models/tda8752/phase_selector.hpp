#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>

#include "models/core/batch.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/pll_loop.hpp"

namespace afesim::tda8752 {

/// One of the 32 taps on the VCO, and the buffer behind it. Edges are numbered in half cycles from
/// power-on, and the even ones rise.
class phase_selector {
 public:
  /// In steps of 1/1024, so that sums of phases are exact.
  explicit phase_selector(double duty_cycle)
      : skew_(std::round((duty_cycle - 0.5) * 1024) / 1024) {}

  bool level() const { return next_edge_ % 2 != 0; }
  std::int64_t next_edge() const { return next_edge_; }
  unsigned tap() const { return tap_; }

  /// When coming edges enter the buffer, from `ahead` after the next one, and `step` apart. Each is
  /// worked out from the VCO's phase, so rounding never accumulates. Returns how many it gave, from
  /// 1 to `most`.
  std::size_t edges_s(pll_loop& loop, std::int64_t ahead, unsigned step, std::size_t most,
                      double* times_s) const {
    const std::int64_t first = next_edge_ + ahead;
    if (step == 2 || skew_ == 0 || most == 1)
      return loop.times_of(phase_of(first), step / 2.0, most, times_s);
    std::array<batch<double>, 2> halves;  // NOLINT(*-member-init)
    const std::size_t leading = loop.times_of(phase_of(first), 1, (most + 1) / 2, halves[0].data());
    const std::size_t trailing = loop.times_of(phase_of(first + 1), 1, most / 2, halves[1].data());
    const std::size_t count = std::min(2 * leading, 2 * trailing + 1);
    for_each_sample(count / 2, [=, even = halves[0].data(), odd = halves[1].data()](std::size_t i) {
      times_s[2 * i] = even[i];
      times_s[2 * i + 1] = odd[i];
    });
    if (count % 2 != 0) times_s[count - 1] = halves[0][count / 2];
    return count;
  }
  void pass_edges(std::int64_t count) { next_edge_ += count; }

  /// Passes all but the last few of the edges that have left the buffer by a time.
  void skip_towards(pll_loop& loop, double time_s) {
    const double cycles =
        std::floor(loop.phase_at(std::max(time_s - clock_buffer_s, 0.0)) - offset());
    next_edge_ = std::max(next_edge_, 2 * static_cast<std::int64_t>(cycles) - 1);
  }

  /// Picks the clock up at `time_s` on a tap. The present level lasts until that tap leaves it.
  void select(pll_loop& loop, double time_s, unsigned tap) {
    const bool high = level();
    tap_ = tap;
    const double phase = loop.phase_at(time_s - clock_buffer_s) - offset();
    const double cycle = std::floor(phase);
    next_edge_ = 2 * static_cast<std::int64_t>(cycle) + (phase - cycle < 0.5 + skew_ ? 1 : 2);
    if (level() != high) ++next_edge_;
  }
  void stop() { next_edge_ = 0; }

 private:
  double offset() const { return static_cast<double>(tap_) / phase_steps; }
  double phase_of(std::int64_t edge) const {
    return static_cast<double>(edge) / 2 + offset() + (edge % 2 != 0 ? skew_ : 0);
  }

  double skew_;  // of the falling edges, in cycles
  unsigned tap_ = 0;
  std::int64_t next_edge_ = 0;
};

/// Turns a CKREF edge into CKREFO: low for 8 periods, between falling edges of clock A.
class synchro {
 public:
  /// If a late CKREF edge has missed its falling edge of clock A, CKREFO falls at once.
  void trigger(const phase_selector& clock_a, pll_loop& loop, double time_s) {
    if (clock_a.next_edge() <= falls_at_ + low_edges) return;
    const bool early = synchro_is_early(clock_a.tap(), 1 / loop.steady_frequency_hz(time_s));
    falls_at_ = 2 * std::llround(loop.phase_at(time_s)) + (early ? -1 : 1);
  }
  void clear() { falls_at_ = long_ago; }

  bool level(const phase_selector& clock_a) const {
    return clock_a.next_edge() <= falls_at_ || clock_a.next_edge() > falls_at_ + low_edges;
  }

  /// How many edges of clock A come before the one that next moves CKREFO, if any does.
  std::optional<std::int64_t> edges_until_change(const phase_selector& clock_a) const {
    const std::int64_t ahead = falls_at_ - clock_a.next_edge();
    if (ahead + low_edges < 0) return {};
    return ahead >= 0 ? ahead : ahead + low_edges;
  }

 private:
  static constexpr std::int64_t low_edges = 16;
  static constexpr std::int64_t long_ago = -4 * low_edges;
  std::int64_t falls_at_ = long_ago;
};

}  // namespace afesim::tda8752
