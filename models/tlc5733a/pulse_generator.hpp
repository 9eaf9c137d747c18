#pragma once

#include <cstdint>
#include <string>

#include "afesim/tlc5733a.hpp"

#include "models/core/path_block.hpp"
#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tlc5733a/line_counter.hpp"

namespace afesim::tlc5733a {

/// Makes the clamp pulse from composite sync, or passes on an external one (Table 2).
class pulse_generator : public path_block {
 public:
  input<bool> clpen{"clpen"}, extclp{"extclp"}, nt_pal{"nt_pal"};
  probe<bool> clamp_pulse{"clamp_pulse"};
  probe<bool> noise_gate1{"noise_gate1"}, noise_gate2{"noise_gate2", true};

  pulse_generator(const sc_core::sc_module_name& name, clock_engine& engine,
                  const parameters& given)
      : path_block(name, engine), counter_(given.reacquires_sync) {
    edges_.add({0, false});
    afesim::method("acquit", {clpen.pos()}, [this] { checks_.acquit("clamp_width"); });
    afesim::method("publish", {changed_}, [this] { publish(); });
  }

  /// Rising edges of CLK. It stops after one that moves the pulse, and returns how many it took.
  std::size_t clock(const ticks* edges, std::size_t count) {
    const line_counter::outputs before = counter_.levels();
    const sync_intervals& table = pal_.level ? pal_intervals : ntsc_intervals;
    if (!clpen_.level) counter_.inhibit(extclp_.level);
    std::size_t taken = 0;
    do {
      if (clpen_.level && counter_.step(extclp_.level, table)) {
        ++lock_losses_;
        const auto describe = [&] {
          if (counter_.turns_most_away())
            return "the counter cannot follow the sync on EXTCLP: " + why_lost(table);
          return "no valid sync on EXTCLP for " + std::to_string(line_counter::lines_until_lost) +
                 " lines: " + why_lost(table);
        };
        awaits_video_ = counter_.has_seen_nothing();
        checks_.at(edges[taken], [&] {
          checks_.tentatively([&] { checks_.report("sync_lost", describe); }, awaits_video_);
        });
      }
      if (awaits_video_ && counter_.locked()) {
        awaits_video_ = false;
        checks_.acquit("sync_lost");
      }
      if (++taken == count || wanted_pulse() != pulse_) break;
      const auto left = static_cast<unsigned>(count - taken);
      taken += clpen_.level ? counter_.skip(left, table) : left;
    } while (taken < count);
    if (counter_.levels() != before) changed_.notify(sc_core::SC_ZERO_TIME);
    return taken;
  }

  /// Lets the pulse follow the counter or EXTCLP. True if it moved.
  bool follow_pulse(ticks time) {
    if (wanted_pulse() == pulse_) return false;
    pulse_ = !pulse_;
    edges_.add({time, pulse_});
    // At time 0, CLPEN and EXTCLP are still finding their initial levels.
    if (pulse_ && time != 0 && ++pulses_ == 1) checks_.acquit("input_range");  // see range_check
    if (pulse_) pulse_start_s_ = time_.seconds(time);
    if (!pulse_ && !clpen_.level) check_external_pulse(time_.seconds(time));
    changed_.notify(sc_core::SC_ZERO_TIME);
    return true;
  }

  bool pulse() const { return pulse_; }
  const edge_log& edges() const { return edges_; }
  bool is_in_use() const { return clpen_.level || pulses_ != 0; }

  bool locked() const { return counter_.locked(); }
  std::uint64_t lock_losses() const { return lock_losses_; }
  std::uint64_t pulses() const { return pulses_; }

 private:
  /// PAL's whole line blanking, so that no back porch can be longer.
  static constexpr double longest_pulse_s = 12e-6;
  /// Assumed: a board may keep CLPEN low through a vertical interval, to find the sync after it.
  static constexpr unsigned wide_pulses_until_reported = 32;

  bool wanted_pulse() const { return clpen_.level ? counter_.levels().clamp : extclp_.level; }

  void publish() {
    clamp_pulse.write(pulse_);
    noise_gate1.write(counter_.levels().gate1);
    noise_gate2.write(counter_.levels().gate2);
  }

  void check_external_pulse(double time_s) {
    const double width_s = time_s - pulse_start_s_;
    wide_pulses_ = width_s > longest_pulse_s ? wide_pulses_ + 1 : 0;
    if (wide_pulses_ != wide_pulses_until_reported) return;
    const auto describe = [&] {
      return "EXTCLP clamps for " + quantity_text(width_s, "s", 3) +
             " at a time, but a back porch is under " + quantity_text(longest_pulse_s, "s") +
             "; the pulse is active high, and composite sync needs CLPEN high";
    };
    checks_.tentatively(
        [&] { checks_.report("clamp_width", describe); });  // CLPEN may be yet to rise
  }

  std::string why_lost(const sync_intervals& table) const {
    using std::to_string;
    if (counter_.is_mostly_low())
      return "it is low for most of a line, but the sync must be active low";
    if (const auto count = counter_.stray_count()) {
      const std::string cause = counter_.turns_most_away() ? "; check NT_PAL and CLK"
                                : *count <= counter_.lead()
                                    ? ", because the counter followed an early sync at count " +
                                          to_string(table.line() - counter_.lead()) + ";"
                                    : "; check NT_PAL and CLK, then";
      return "it falls at count " + to_string(*count) + ", outside the " +
             (pal_.level ? "PAL" : "NTSC") + " window of " + to_string(table.window_opens) +
             " to " + to_string(table.line()) + cause +
             (counter_.turns_most_away() ? ""
                                         : " take CLPEN low and high outside the vertical sync");
    }
    if (counter_.saw_short_pulse()) {
      return "its low pulses are shorter than " + to_string(table.least_sync) + " clocks";
    }
    return "it has no falling edge; give it composite sync, or take CLPEN low";
  }

  line_counter counter_;
  const latched<bool>& clpen_ = engine_.latch(clpen);
  const latched<bool>& extclp_ = engine_.latch(extclp);
  const latched<bool>& pal_ = engine_.latch(nt_pal);
  bool pulse_ = false;
  bool awaits_video_ = false;  // which a board may switch on later
  edge_log edges_;
  std::uint64_t lock_losses_ = 0;
  std::uint64_t pulses_ = 0;
  double pulse_start_s_ = 0;
  unsigned wide_pulses_ = 0;  // in a row
  sc_core::sc_event changed_;
};

}  // namespace afesim::tlc5733a
