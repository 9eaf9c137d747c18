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
  bool step(bool sync_n, const sync_intervals& table);
  /// One clock with CLPEN low.
  void inhibit(bool sync_n);

  const outputs& levels() const { return levels_; }
  bool locked() const { return started_ && missed_lines_ < lines_until_lost; }
  /// Since the last valid sync: the count of the latest falling edge that gate 1 turned away, and
  /// whether gate 2 turned one away.
  std::optional<unsigned> stray_count() const { return stray_count_; }
  bool saw_short_pulse() const { return saw_short_pulse_; }
  /// How many clocks before the end of its window the last valid sync fell.
  unsigned lead() const { return lead_; }

 private:
  bool searches() const { return !started_ || (reacquires_ && !locked()); }
  void close_gate2(const sync_intervals& table);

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
