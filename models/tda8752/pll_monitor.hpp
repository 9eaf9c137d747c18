#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "models/blocks/checker.hpp"
#include "models/tda8752/control.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/pll_loop.hpp"

namespace afesim::tda8752 {

/// Watches the PLL as an engineer with a scope would: decides when it is locked, and reports the
/// limits that its user breaks. It has no effect on the loop.
class pll_monitor {
 public:
  pll_monitor(const parameters& given, const control& steering, const pll_loop& loop,
              checker& checks);

  /// The loop was reprogrammed or powered up, and has to capture again.
  void restart(ticks now);
  void coast(ticks now, bool coasting);
  void reference_edge(ticks now, double error_cycles);
  /// When `time_passed` next has something to look at.
  ticks deadline() const;
  void time_passed(ticks now);
  void finish();

  bool locked() const { return locked_; }
  double lock_time_s() const { return time_.seconds(close_since_ - restarted_); }
  std::uint64_t lock_losses() const { return lock_losses_; }
  /// 0 unless the last two reference edges were heard one after the other.
  ticks fresh_period() const { return fresh_period_; }

 private:
  struct interval {
    ticks seen;
    ticks length;
  };

  bool loop_is_in_use() const;
  void report_coast();
  void follow_lock(ticks now, double error_cycles);
  void lose_lock(ticks now, const std::string& cause);
  void check_vco(ticks now, bool last_chance);
  std::string why_unlocked() const;

  const part_data& data_;
  const control& control_;
  const pll_loop& loop_;
  checker& checks_;
  timebase time_;
  ticks pause_;

  ticks restarted_ = 0;
  ticks last_edge_ = never;
  ticks period_ = 0;
  ticks fresh_period_ = 0;
  ticks coast_began_ = never;
  ticks coast_deadline_ = never;
  ticks silence_deadline_ = never;
  ticks capturing_since_ = never;
  ticks close_since_ = 0;
  ticks vco_wrong_since_ = never;
  std::optional<interval> overlong_coast_;
  unsigned close_lines_ = 0;
  bool locked_ = false;
  std::uint64_t lock_losses_ = 0;
};

}  // namespace afesim::tda8752
