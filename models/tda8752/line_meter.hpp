#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "models/core/timebase.hpp"

namespace afesim::tda8752 {

/// Measures the line period from sync edges, over the latest run of periods that agree. A stray or
/// missing edge leaves the last good figure standing.
class line_meter {
 public:
  void edge(ticks now) {
    const ticks before = last_period_;
    last_period_ = last_edge_ == never ? 0 : now - last_edge_;
    last_edge_ = now;
    if (last_period_ == 0) return;
    const bool agrees =
        std::max(before, last_period_) - std::min(before, last_period_) <= before / 50;
    if (!agrees) present_ = {};
    ++present_.lines;
    present_.total += last_period_;
    present_.shortest = std::min(present_.shortest, last_period_);
    present_.longest = std::max(present_.longest, last_period_);
    if (agrees && !is_at_half_line()) good_ = present_;
  }
  /// The last two periods agree, and are whole lines.
  bool is_steady() const { return present_.lines > 1 && !is_at_half_line(); }
  /// Composite sync has its equalising and broad pulses at twice the line rate.
  bool is_at_half_line() const {
    constexpr std::uint64_t most_in_a_row = 48;
    return knows_period() && present_.lines <= most_in_a_row &&
           std::abs(static_cast<double>(last_period_) / mean_ticks() - 0.5) < 0.15;
  }
  /// The next edge does not follow on from the last.
  void interrupt() { last_edge_ = never; }

  /// 0 unless the last two edges came one after the other.
  ticks last_period() const { return last_period_; }
  bool knows_period() const { return good_.lines != 0; }
  double mean_ticks() const {
    return static_cast<double>(good_.total) / static_cast<double>(good_.lines);
  }
  /// How far rounding and jitter may have moved the mean.
  double doubt_ticks() const {
    return static_cast<double>(2 * (good_.longest - good_.shortest) + 1) /
           static_cast<double>(good_.lines);
  }
  /// A time that this many lines cannot exceed.
  ticks span_of(double lines) const {
    const double span = lines * (mean_ticks() + doubt_ticks());
    return span < static_cast<double>(never) ? static_cast<ticks>(span) + 1 : never;
  }

 private:
  struct run {
    std::uint64_t lines = 0;
    ticks total = 0;
    ticks shortest = never;
    ticks longest = 0;
  };

  ticks last_edge_ = never;
  ticks last_period_ = 0;
  run present_;
  run good_;
};

}  // namespace afesim::tda8752
