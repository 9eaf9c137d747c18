#pragma once

#include <cstdint>
#include <string>

#include "afesim/tlc5733a.hpp"

#include "models/core/checker.hpp"
#include "models/core/timebase.hpp"
#include "models/tlc5733a/line_counter.hpp"

namespace afesim::tlc5733a {

/// Makes the clamp pulse from composite sync, or passes on an external one (Table 2).
class pulse_generator : public component {
 public:
  input<bool> clpen{"clpen"}, extclp{"extclp"}, nt_pal{"nt_pal"};
  probe<bool> clamp_pulse{"clamp_pulse"};
  probe<bool> noise_gate1{"noise_gate1"}, noise_gate2{"noise_gate2", true};

  pulse_generator(const sc_core::sc_module_name& name, const parameters& given, checker& checks);

  /// Reads the pins, which count from the next clock, or the next follow_pulse(), on.
  void latch_pins();
  /// Rising edges of CLK. It stops after one that moves the pulse, and returns how many it took.
  std::size_t clock(const ticks* edges, std::size_t count);
  /// Lets the pulse follow the counter or EXTCLP. True if it moved.
  bool follow_pulse(ticks time);

  bool pulse() const { return pulse_; }

  bool locked() const { return counter_.locked(); }
  std::uint64_t lock_losses() const { return lock_losses_; }
  std::uint64_t pulses() const { return pulses_; }

 private:
  bool wanted_pulse() const { return clpen_ ? counter_.levels().clamp : extclp_; }
  void publish();
  void check_external_pulse(double time_s);
  std::string why_lost(const sync_intervals& table) const;

  checker& checks_;
  line_counter counter_;
  bool clpen_ = false, extclp_ = false, pal_ = false;
  bool pulse_ = false;
  std::uint64_t lock_losses_ = 0;
  std::uint64_t pulses_ = 0;
  timebase time_;
  double pulse_start_s_ = 0;
  unsigned wide_pulses_ = 0;  // in a row
  sc_core::sc_event changed_;
};

}  // namespace afesim::tlc5733a
