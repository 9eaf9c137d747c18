#pragma once

#include <cstdint>
#include <string>

#include "afesim/tlc5733a.hpp"

#include "models/blocks/checker.hpp"
#include "models/blocks/timebase.hpp"
#include "models/tlc5733a/line_counter.hpp"

namespace afesim::tlc5733a {

/// Makes the clamp pulse from composite sync, or passes on an external one (Table 2).
class pulse_generator : public component {
 public:
  input<bool> clpen{"clpen"}, extclp{"extclp"}, nt_pal{"nt_pal"};
  probe<bool> clamp_pulse{"clamp_pulse"};
  probe<bool> noise_gate1{"noise_gate1"}, noise_gate2{"noise_gate2", true};

  pulse_generator(const sc_core::sc_module_name& name, const parameters& given, checker& checks);

  /// Call it on each rising edge of CLK.
  void clock();

  bool locked() const { return counter_.locked(); }
  std::uint64_t lock_losses() const { return lock_losses_; }
  std::uint64_t pulses() const { return pulses_; }

 private:
  void publish();
  void check_external_pulse();
  std::string why_lost(const sync_intervals& table) const;

  checker& checks_;
  line_counter counter_;
  std::uint64_t lock_losses_ = 0;
  std::uint64_t pulses_ = 0;
  timebase time_;
  double pulse_start_s_ = 0;
  unsigned wide_pulses_ = 0;  // in a row
  sc_core::sc_event changed_;
};

}  // namespace afesim::tlc5733a
