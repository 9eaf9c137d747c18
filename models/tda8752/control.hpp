#pragma once

#include <cstdint>
#include <functional>

#include "afesim/tda8752.hpp"

#include "models/core/checker.hpp"
#include "models/core/write_tap.hpp"
#include "models/tda8752/registers.hpp"
#include "tlm/src/register_target.hpp"

namespace afesim::tda8752 {

enum class power_state { off, standby, on };

/// What steers every other block: the registers and the power state. I²C, 3-wire and TLM all write
/// here.
class control : public component, public register_bank {
 public:
  input<bool> pwdwn{"pwdwn"};
  input<bool> supply{"supply", true};
  /// The chip converts ahead of its clock, or behind it. So each block calls this before it changes
  /// anything that a conversion depends on.
  std::function<void()> before_change = [] {};

  control(const sc_core::sc_module_name& name, const parameters& given, checker& checks);

  unsigned byte_count() const override { return reg::count; }
  void write(unsigned subaddress, std::uint8_t value) override;
  std::uint8_t peek(unsigned subaddress) const override { return values().at(subaddress); }
  bool accepts_writes() const override { return power_ != power_state::off; }

  const settings& active() const { return registers_.active(); }
  const register_values& values() const { return registers_.values(); }
  power_state power() const { return power_; }
  /// Fires a delta cycle after a write or a change of power state.
  const sc_core::sc_event& changed() const { return changed_; }

  std::uint64_t writes() const { return writes_; }
  bool pll_was_programmed() const { return pll_was_programmed_; }

 private:
  void follow_power();
  bool looks_unfinished() const;
  void schedule_audit();
  void audit();
  void end_of_simulation() override { audit(); }

  checker& checks_;
  register_file registers_;
  ticks pause_;
  write_tap tap_;
  power_state power_ = power_state::on;
  std::uint64_t writes_ = 0;
  bool pll_was_programmed_ = false;
  ticks unfinished_since_ = never;
  sc_core::sc_event changed_;
  sc_core::sc_event paused_;
};

}  // namespace afesim::tda8752
