#pragma once

#include <algorithm>
#include <cstdint>

#include "afesim/tda8752.hpp"

#include "models/core/path_block.hpp"
#include "models/tda8752/register_map.hpp"

namespace afesim::tda8752 {

enum class power_state { off, standby, on };

/// The registers and the power state. I²C, 3-wire and TLM all write here.
class register_file : public register_block {
 public:
  input<bool> pwdwn{"pwdwn"};
  input<bool> supply{"supply", true};

  register_file(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given);

  bool accepts_writes() const override { return power_ != power_state::off; }

  const settings& active() const { return map_.active(); }
  const register_values& values() const { return map_.values(); }
  power_state power() const { return power_; }
  /// How long the bus may be quiet in the middle of a driver's writes. A slow one needs longer.
  ticks pause() const { return std::max(pause_, 12 * byte_time_); }
  void set_byte_time(ticks time) { byte_time_ = time; }
  bool pll_was_programmed() const { return pll_was_programmed_; }

 private:
  void store(unsigned subaddress, unsigned value) override;
  unsigned stored(unsigned subaddress) const override { return values().at(subaddress); }
  std::uint8_t kept_bits(unsigned subaddress) const override {
    return map_.kept_bits().at(subaddress);
  }
  void follow_power();
  bool looks_unfinished() const;
  void schedule_audit();
  void audit();
  void end_of_simulation() override { audit(); }

  register_map map_;
  ticks pause_;
  ticks byte_time_ = 0;
  power_state power_ = power_state::on;
  bool pll_was_programmed_ = false;
  ticks unfinished_since_ = never;
  sc_core::sc_event paused_;
};

}  // namespace afesim::tda8752
