#include "models/tda8784/control.hpp"

#include <string>
#include <utility>

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/registers.hpp"

namespace afesim::tda8784 {

control::control(const sc_core::sc_module_name& name, const parameters& given, checker& checks)
    : component(name),
      checks_(checks),
      pause_(
          timebase().nearest(require_positive("programming_pause_s", given.programming_pause_s))) {
  needed_.set().reset(reg::ofd).set(reg::clamp, given.vref != vref_source::vrb);
  const auto follow_standby = [this] {
    if (stdby.read() == in_standby_) return;
    before_change();
    in_standby_ = stdby.read();
    changed_.notify(sc_core::SC_ZERO_TIME);
  };
  method("follow_standby", {stdby}, follow_standby, first_run::at_start);
  method("audit", {paused_}, [this] { audit(); });
}

void control::write(unsigned address, std::uint8_t value) {
  if (address % 2 == 0) {
    low_byte_ = value;
  } else {
    store(address / 2, low_byte_ + 256U * value);
  }
}

std::uint8_t control::peek(unsigned address) const {
  return static_cast<std::uint8_t>(values_.at(address / 2) >> address % 2 * 8);
}

void control::loaded(std::uint32_t frame) {
  store(frame >> data_bits, frame % (1U << data_bits));
}

void control::store(unsigned address, unsigned value) {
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
      return std::string(register_names[address]) + " was written with " + hex_text(value) +
             ", but its bits " + hex_text(forbidden) + " must be 0";
    });
  }
  before_change();
  values_[address] = static_cast<std::uint16_t>(value & used_bits[address]);
  active_ = decode(values_);
  written_.set(address);
  tap_(address, value);
  ++writes_;
  converted_since_write_ = false;
  paused_.cancel();
  changed_.notify(sc_core::SC_ZERO_TIME);
}

void control::note_conversion(ticks time) {
  if (std::exchange(converted_since_write_, true)) return;
  audit_due_ = true;
  timebase::notify_at(paused_, pause_ == never ? never : time + pause_);
}

// A board's clock usually runs while its driver programs, so a gap counts only once it lasts.
void control::audit() {
  const std::bitset<reg::count> missing = needed_ & ~written_;
  if (!std::exchange(audit_due_, false) || missing.none()) return;
  checks_.report("register_unwritten", [&] {
    std::string names;
    for (std::size_t i = 0; i < reg::count; ++i) {
      if (missing[i]) names += (names.empty() ? "" : ", ") + std::string(register_names[i]);
    }
    return "the ADC converts, but nothing was written to " + names +
           "; the data sheet gives no power-on values, and the model uses 0";
  });
}

}  // namespace afesim::tda8784
