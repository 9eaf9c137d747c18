#pragma once

#include <bitset>
#include <cstdint>
#include <functional>

#include "afesim/tda8784.hpp"

#include "models/blocks/shift_slave.hpp"
#include "models/core/checker.hpp"
#include "models/core/write_tap.hpp"
#include "tlm/src/register_target.hpp"

namespace afesim::tda8784 {

/// What steers every other block: the registers and STDBY. Serial words and TLM both write here.
class control : public component, public register_bank, public shift_device {
 public:
  input<bool> stdby{"stdby"};
  /// The chip may work behind its clocks. So each block calls this before it changes anything.
  std::function<void()> before_change = [] {};

  control(const sc_core::sc_module_name& name, const parameters& given, checker& checks);

  unsigned byte_count() const override { return 2 * reg::count; }
  unsigned bytes_per_register() const override { return 2; }
  void write(unsigned address, std::uint8_t value) override;
  std::uint8_t peek(unsigned address) const override;
  void loaded(std::uint32_t frame) override;

  const settings& active() const { return active_; }
  const register_values& values() const { return values_; }
  bool in_standby() const { return in_standby_; }
  bool samples_pixels() const { return !in_standby() && !active_.cds_agc_standby; }
  /// False until CONTROL is written: before that, nobody can say which level of a pulse is meant.
  bool knows_polarities() const { return written_[reg::control]; }
  /// Fires a delta cycle after a write or an edge of STDBY.
  const sc_core::sc_event& changed() const { return changed_; }
  std::uint64_t writes() const { return writes_; }

  /// From the first conversion on, the registers that it uses should have been written.
  void note_conversion(ticks time);

 private:
  void store(unsigned address, unsigned value);
  void audit();
  void end_of_simulation() override { audit(); }

  checker& checks_;
  ticks pause_;
  bool in_standby_ = false;
  register_values values_{};
  settings active_;
  write_tap tap_;
  std::bitset<reg::count> written_;
  std::bitset<reg::count> needed_;
  std::uint8_t low_byte_ = 0;
  std::uint64_t writes_ = 0;
  bool audit_due_ = false;
  bool converted_since_write_ = false;
  sc_core::sc_event changed_;
  sc_core::sc_event paused_;
};

}  // namespace afesim::tda8784
