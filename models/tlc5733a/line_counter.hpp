#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

/// The 1H counter, its two noise gates and the clamp pulse, a clock at a time. The clock that first
/// sees a valid sync low is count 0.
class line_counter {
 public:
  /// Assumed. Equalising pulses leave it without a valid sync for 3 lines in every field.
  static constexpr unsigned lines_until_lost = 8;
  /// Assumed: how many more wide pulses it may turn away than follow. A start in the vertical sync,
  /// or a change of source, costs half as many.
  static constexpr unsigned most_strays = 32;

  struct outputs {
    bool gate1 = false;
    bool gate2 = true;
    bool clamp = false;

    bool operator!=(const outputs& other) const {
      return gate1 != other.gate1 || gate2 != other.gate2 || clamp != other.clamp;
    }
  };

  explicit line_counter(bool reacquires) : reacquires_(reacquires) {}

  /// One clock with CLPEN high. True if this clock finds the sync lost.
  bool step(bool sync_n, const sync_intervals& table) {
    // Before the wrap, so that the window takes in count 910, where a nominal NTSC line ends.
    const bool in_window = ++count_ >= table.window_opens;
    if (count_ >= table.line()) {
      count_ = 0;
      line_has_sync_ = awaits_rise_ = false;
    }
    expires(clamp_left_);
    if (expires(delay_left_)) clamp_left_ = table.clamp_width;
    if (expires(gate2_left_)) close_gate2(table);

    if (sync_n_ && !sync_n) {
      // A later edge starts gate 2 again, or the sync would vouch for a spike just before it.
      const bool is_expected = in_window || searches();
      if (is_expected ||
          (reacquires_ && !line_has_sync_ && gate2_left_ == 0 && count_ <= table.window)) {
        gate2_left_ = table.least_sync;
        gate2_lag_ = is_expected ? 0 : count_;
        gate2_lead_ = searches() || count_ == 0 || gate2_lag_ != 0 ? 0 : table.line() - count_;
      } else {
        stray_count_ = count_;
      }
    }
    if (awaits_rise_ && sync_n) {
      awaits_rise_ = false;
      delay_left_ = table.clamp_delay;
    }
    sync_n_ = sync_n;

    low_clocks_ = sync_n ? 0 : low_clocks_ + 1;
    if (low_clocks_ == table.least_sync && reacquires_ && started_) {
      silent_lines_ = 0;
      if (gate2_left_ == 0) add_strays(1);
    }
    if (low_clocks_ == table.line() * 3 / 4 && reacquires_ && started_) {
      is_mostly_low_ = strays_ > most_strays / 2;
      add_strays(2);  // it was followed too
    }
    bool lost = turns_most_away();
    if (count_ == table.free_clamp && !line_has_sync_) {
      if (started_) clamp_left_ = table.clamp_width;
      missed_lines_ = std::min(missed_lines_ + 1, lines_until_lost);
      lost |= ++silent_lines_ == lines_until_lost;
    }
    lost = lost && !std::exchange(is_lost_, true);
    levels_ = {count_ >= table.window_opens || searches(), gate2_left_ == 0, clamp_left_ != 0};
    return lost;
  }

  /// Up to `most` more clocks like the last step, for as long as they only count. Returns how many.
  unsigned skip(unsigned most, const sync_intervals& table) {
    const auto stop_before = [&most](unsigned value, unsigned event) {
      if (value < event) most = std::min(most, event - value - 1);
    };
    for (const unsigned event : {table.window_opens, table.line(), table.free_clamp})
      stop_before(count_, event);
    for (const unsigned event : {table.least_sync, table.line() * 3 / 4}) {
      if (!sync_n_) stop_before(low_clocks_, event);
    }
    const auto timers = {&gate2_left_, &delay_left_, &clamp_left_};
    for (const unsigned* left : timers) stop_before(0, *left);

    count_ += most;
    if (!sync_n_) low_clocks_ += most;
    for (unsigned* left : timers) *left -= *left != 0 ? most : 0;
    return most;
  }

  /// One clock with CLPEN low.
  void inhibit(bool sync_n) {
    *this = line_counter(reacquires_);
    sync_n_ = sync_n;
  }

  const outputs& levels() const { return levels_; }
  bool locked() const { return started_ && missed_lines_ < lines_until_lost && !is_lost_; }
  bool has_seen_nothing() const { return !started_ && !saw_short_pulse_ && sync_n_; }
  bool turns_most_away() const { return strays_ == most_strays; }
  /// Since the last valid sync: the count of the latest falling edge that gate 1 turned away, and
  /// whether gate 2 turned one away.
  std::optional<unsigned> stray_count() const { return stray_count_; }
  bool is_mostly_low() const { return is_mostly_low_; }
  bool saw_short_pulse() const { return saw_short_pulse_; }
  /// How many clocks before the end of its window the last valid sync fell.
  unsigned lead() const { return lead_; }

 private:
  /// True on the clock that runs the timer out.
  static bool expires(unsigned& clocks_left) { return clocks_left != 0 && --clocks_left == 0; }

  void add_strays(unsigned count) { strays_ = std::min(strays_ + count, most_strays); }

  bool searches() const { return !started_ || (reacquires_ && missed_lines_ == lines_until_lost); }

  // It judges the previous clock's sample, so a pulse of exactly interval C is wide enough.
  void close_gate2(const sync_intervals& table) {
    saw_short_pulse_ = sync_n_;
    if (saw_short_pulse_) return;
    // A late sync's line keeps the free-running pulse, which may have begun.
    if (gate2_lag_ != 0 && count_ == table.free_clamp) clamp_left_ = table.clamp_width;
    if (gate2_lag_ != 0 && count_ < table.free_clamp) delay_left_ = table.free_clamp - count_;
    count_ = table.least_sync;
    started_ = line_has_sync_ = true;
    awaits_rise_ = gate2_lag_ == 0;
    missed_lines_ = silent_lines_ = 0;
    lead_ = gate2_lead_;
    stray_count_.reset();
    // So late that the pulse starts in its tip. Once is a tape's head switch; always is a wrong
    // clock.
    if (gate2_lag_ > table.window / 4) {
      stray_count_ = gate2_lag_;
      return add_strays(1);
    }
    if (strays_ == 0 || --strays_ == 0) is_lost_ = is_mostly_low_ = false;
  }

  bool reacquires_;
  bool sync_n_ = false;  // so that a low level at power-on is no edge
  bool started_ = false;
  bool line_has_sync_ = false;
  bool awaits_rise_ = false;
  unsigned count_ = 0;
  unsigned missed_lines_ = 0;
  unsigned silent_lines_ = 0;  // without a pulse that the counter could ever follow
  unsigned low_clocks_ = 0;
  unsigned strays_ = 0;  // wide pulses turned away, less those followed
  bool is_lost_ = false;
  bool is_mostly_low_ = false;
  unsigned gate2_lag_ = 0;  // after the window, of the edge that is being timed
  // Clocks to go; 0 is idle.
  unsigned gate2_left_ = 0;
  unsigned delay_left_ = 0;
  unsigned clamp_left_ = 0;

  outputs levels_;
  std::optional<unsigned> stray_count_;
  bool saw_short_pulse_ = false;
  unsigned gate2_lead_ = 0;  // of the edge that is being timed
  unsigned lead_ = 0;
};

}  // namespace afesim::tlc5733a
