#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "models/core/checker.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/line_meter.hpp"
#include "models/tda8752/pll_loop.hpp"
#include "models/tda8752/register_file.hpp"

namespace afesim::tda8752 {

/// Watches the PLL as an engineer with a scope would: decides when it is locked, and reports the
/// limits that its user breaks. It has no effect on the loop.
class pll_monitor {
 public:
  pll_monitor(const parameters& given, const register_file& registers, const pll_loop& loop,
              checker& checks);

  /// The loop was given another frequency or phase to find, or its power came or went.
  void restart(ticks now);
  /// `by_pin` is false if it was V level that changed.
  void coast(ticks now, bool coasting, bool by_pin);
  void reference_edge(ticks now, double error_cycles);
  void coasted_edge(ticks now);
  /// Without a wire on CKREF, nobody expects lock.
  void expect_reference(bool expected) { expects_reference_ = expected; }
  /// When `time_passed` next has something to look at.
  ticks deadline() const;
  void time_passed(ticks now);
  void finish(ticks now);

  bool locked() const { return locked_; }
  bool is_capturing() const { return !locked_ && loop_is_in_use() && last_edge_ != never; }
  double lock_time_s() const { return time_.seconds(close_since_ - capturing_since_); }
  std::uint64_t lock_losses() const { return lock_losses_; }
  ticks last_loss() const { return last_loss_; }
  ticks capturing_since() const { return capturing_since_; }
  std::string why_unlocked(ticks now) const;
  ticks last_period() const { return references_.last_period(); }

 private:
  struct coast_length {
    double lines;
    ticks ended;
  };

  bool loop_is_in_use() const;
  /// Sync under COAST may be serrated, so it counts only if nothing else has been seen.
  const line_meter& lines() const { return references_.knows_period() ? references_ : coasted_; }
  double own_jitter_cycles(ticks now);
  void note_edge(ticks now);
  void start_capturing(ticks now);
  void lose_lock(ticks now, const std::string& cause);
  void check_vco(ticks now, ticks patience);
  void judge_coast(ticks now);
  void report_coast();
  ticks coast_deadline() const;

  const part_data& data_;
  const register_file& registers_;
  const pll_loop& loop_;
  checker& checks_;
  timebase time_;
  bool expects_reference_ = true;
  bool was_in_use_ = true;
  ticks last_edge_ = never;  // of CKREF, under COAST too

  line_meter references_;
  line_meter coasted_;
  std::uint64_t references_while_capturing_ = 0;
  std::uint64_t coasted_edges_while_capturing_ = 0;
  ticks silence_deadline_ = never;
  ticks recaptured_at_ = 0;  // t_recap after COAST
  ticks vco_wrong_since_ = never;

  bool coasting_ = false;
  ticks coast_began_ = never;  // `never` once it has been judged
  std::optional<coast_length> overlong_coast_;

  bool locked_ = false;
  unsigned close_lines_ = 0;
  ticks last_reference_ = 0;
  double uncorrected_lines_ = 0;
  ticks capturing_since_ = 0;
  ticks capture_deadline_ = never;
  ticks close_since_ = 0;
  std::uint64_t lock_losses_ = 0;
  ticks last_loss_ = 0;  // that CKREF caused
};

}  // namespace afesim::tda8752
