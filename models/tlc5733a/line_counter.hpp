#pragma once

#include <optional>

#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

/// The 1H counter, its two noise gates and the clamp pulse, a clock at a time. The clock that first
/// sees a valid sync low is count 0.
class line_counter {
 public:
  /// Assumed. Equalising pulses leave it without a valid sync for 3 lines in every field.
  static constexpr unsigned lines_until_lost = 8;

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
      if (in_window || searches()) {
        gate2_left_ = table.least_sync;
        gate2_lead_ = searches() || count_ == 0 ? 0 : table.line() - count_;
      } else {
        stray_count_ = count_;
      }
    }
    if (awaits_rise_ && sync_n) {
      awaits_rise_ = false;
      delay_left_ = table.clamp_delay;
    }
    sync_n_ = sync_n;

    bool lost = false;
    if (count_ == table.free_clamp && !line_has_sync_) {
      if (started_) clamp_left_ = table.clamp_width;
      lost = missed_lines_ < lines_until_lost && ++missed_lines_ == lines_until_lost;
    }
    levels_ = {count_ >= table.window_opens || searches(), gate2_left_ == 0, clamp_left_ != 0};
    return lost;
  }

  /// One clock with CLPEN low.
  void inhibit(bool sync_n) {
    *this = line_counter(reacquires_);
    sync_n_ = sync_n;
  }

  const outputs& levels() const { return levels_; }
  bool locked() const { return started_ && missed_lines_ < lines_until_lost; }
  /// Since the last valid sync: the count of the latest falling edge that gate 1 turned away, and
  /// whether gate 2 turned one away.
  std::optional<unsigned> stray_count() const { return stray_count_; }
  bool saw_short_pulse() const { return saw_short_pulse_; }
  /// How many clocks before the end of its window the last valid sync fell.
  unsigned lead() const { return lead_; }

 private:
  /// True on the clock that runs the timer out.
  static bool expires(unsigned& clocks_left) { return clocks_left != 0 && --clocks_left == 0; }

  bool searches() const { return !started_ || (reacquires_ && !locked()); }

  // It judges the previous clock's sample, so a pulse of exactly interval C is wide enough.
  void close_gate2(const sync_intervals& table) {
    saw_short_pulse_ = sync_n_;
    if (saw_short_pulse_) return;
    count_ = table.least_sync;
    started_ = line_has_sync_ = awaits_rise_ = true;
    missed_lines_ = 0;
    lead_ = gate2_lead_;
    stray_count_.reset();
  }

  bool reacquires_;
  bool sync_n_ = false;  // so that a low level at power-on is no edge
  bool started_ = false;
  bool line_has_sync_ = false;
  bool awaits_rise_ = false;
  unsigned count_ = 0;
  unsigned missed_lines_ = 0;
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
