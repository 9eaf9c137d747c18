#pragma once

#include <bitset>
#include <cstdint>
#include <string>
#include <utility>

#include "models/blocks/shift_slave.hpp"
#include "models/core/path_block.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/description.hpp"

namespace afesim::tda8784 {

/// The registers and STDBY. Serial words and TLM both write here.
class register_file : public register_block, public shift_device {
 public:
  input<bool> stdby{"stdby"};

  register_file(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given)
      : register_block(name, engine), pause_(time_.nearest(given.programming_pause_s)) {
    needed_.set().reset(reg::ofd).set(reg::clamp, given.vref != vref_source::vrb);
    const auto follow_standby = [this] {
      if (std::exchange(in_standby_, stdby.read()) == stdby.read()) return;
      note_retiming();
      notify_change();
    };
    method("follow_standby", {stdby}, follow_standby, first_run::at_start);
    method("audit", {paused_}, [this] { checks_.tentatively([this] { audit(); }); });
  }

  void loaded(std::uint32_t frame) override {
    write_register((frame >> data_bits) % (1U << address_bits), frame % (1U << data_bits));
  }

  const settings& active() const { return active_; }
  const register_values& values() const { return values_; }
  bool in_standby() const { return in_standby_; }
  bool samples_pixels() const { return !in_standby() && !active_.cds_agc_standby; }
  /// False until CONTROL is written: before that, nobody can say which level of a pulse is meant.
  bool knows_polarities() const { return written_[reg::control]; }

  /// From the first conversion on, the registers that it uses should have been written.
  void note_conversion(ticks time) {
    if (std::exchange(converted_since_write_, true)) return;
    audit_due_ = true;
    timebase::notify_at(paused_, later(time, pause_));
  }

 private:
  void store(unsigned address, unsigned value) override {
    if (address >= reg::count) {
      checks_.report("reserved_address", [&] {
        return "address " + std::to_string(address) + " has no register (the last is 4), so " +
               hex_text(value) + " was ignored";
      });
      return;
    }
    const unsigned forbidden = value & (must_be_zero_bits[address] | ~0U << data_bits);
    if (forbidden != 0) {
      checks_.report("reserved_bits", [&] {
        return description().register_names[address] + " was written with " + hex_text(value) +
               ", but its bits " + hex_text(forbidden) + " must be 0";
      });
    }
    if (address == reg::control && (!knows_polarities() || value != values_[address]))
      note_retiming();
    load_register(fields_, address, value);
    values_[address] = static_cast<std::uint16_t>(register_value(fields_, address));
    written_.set(address);
    if ((needed_ & ~written_).none()) checks_.acquit("register_unwritten");
    converted_since_write_ = false;
    paused_.cancel();
    count_write(address, value);
  }

  unsigned stored(unsigned address) const override { return values_.at(address); }
  std::uint8_t kept_bits(unsigned byte_address) const override {
    settings all;
    const field_table fields = fields_of(all);
    load_register(fields, byte_address / 2, 0xffff);
    return static_cast<std::uint8_t>(register_value(fields, byte_address / 2) >>
                                     8 * (byte_address % 2));
  }

  // A board's clock usually runs while its driver programs, so a gap counts only once it lasts.
  void audit() {
    const std::bitset<reg::count> missing = needed_ & ~written_;
    if (!std::exchange(audit_due_, false) || missing.none()) return;
    checks_.report("register_unwritten", [&] {
      std::string names;
      for (std::size_t i = 0; i < reg::count; ++i) {
        if (missing[i]) names += (names.empty() ? "" : ", ") + description().register_names[i];
      }
      return "the ADC converts, but nothing was written to " + names +
             "; the data sheet gives no power-on values, and the model uses 0";
    });
  }

  void end_of_simulation() override { audit(); }

  ticks pause_;
  bool in_standby_ = false;
  register_values values_{};
  settings active_;
  field_table fields_ = fields_of(active_);
  std::bitset<reg::count> written_;
  std::bitset<reg::count> needed_;
  bool audit_due_ = false;
  bool converted_since_write_ = false;
  sc_core::sc_event paused_;
};

}  // namespace afesim::tda8784
