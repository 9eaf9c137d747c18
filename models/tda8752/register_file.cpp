#include "models/tda8752/register_file.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/clamp.hpp"
#include "models/tda8752/datasheet.hpp"

namespace afesim::tda8752 {

register_file::register_file(const sc_core::sc_module_name& name, clock_engine& engine,
                             const parameters& given)
    : register_block(name, engine),
      map_(given.part),
      pause_(time_.nearest(given.programming_pause_s)) {
  method(
      "follow_power", {pwdwn, supply}, [this] { follow_power(); }, first_run::at_start);
  method("audit", {paused_}, [this] { audit(); });
}

void register_file::store(unsigned subaddress, unsigned value) {
  if (subaddress >= reg::count) {
    checks_.report("subaddress", [&] {
      return "subaddress " + std::to_string(subaddress) + " has no register (the last is 13), so " +
             hex_text(value) + " was ignored";
    });
    return;
  }
  const unsigned old_value = stored(subaddress), old_divider = active().divider;
  map_.write(subaddress, static_cast<std::uint8_t>(value));
  if (subaddress >= reg::control &&
      (stored(subaddress) != old_value || active().divider != old_divider))
    note_retiming();
  pll_was_programmed_ |= subaddress == reg::vco || subaddress == reg::divider;
  schedule_audit();
  count_write(subaddress, value);

  if (subaddress == reg::divider) {
    checks_.check(checks_.limit_of("divider_range"), active().divider);
  } else if (subaddress < reg::control && subaddress % 3 == reg::coarser) {
    const std::string what = std::string(register_names.at(subaddress)) + " gain code";
    const channel_settings& codes = active().channels.at(subaddress / 3);
    checks_.check(checks_.limit_of("coarse_range").named(what), codes.coarse);
  }
}

void register_file::follow_power() {
  power_ =
      !supply.read() ? power_state::off : (pwdwn.read() ? power_state::standby : power_state::on);
  if (power_ == power_state::off) {
    map_.reset();
    pll_was_programmed_ = false;
  }
  note_retiming();
  notify_change();
}

bool register_file::looks_unfinished() const {
  const settings& fields = active();
  const auto undocumented = [](const channel_settings& codes) {
    return nearest_documented_offset(codes.offset) != codes.offset;
  };
  return map_.written_divider() != fields.divider || fields.up || fields.down ||
         std::any_of(fields.channels.begin(), fields.channels.end(), undocumented);
}

// A driver passes through such states on its way to a good one, so they count only once the bus
// falls quiet, or has been busy for long without mending them.
void register_file::schedule_audit() {
  constexpr int most_pauses = 4;
  const ticks now = timebase::now();
  paused_.cancel();
  unfinished_since_ = looks_unfinished() ? std::min(unfinished_since_, now) : never;
  if (unfinished_since_ == never) return;
  ticks at_latest = unfinished_since_;
  for (int i = 0; i < most_pauses; ++i) at_latest = later(at_latest, pause());
  timebase::notify_at(paused_, std::min(later(now, pause()), at_latest));
}

void register_file::audit() {
  if (std::exchange(unfinished_since_, never) == never) return;
  const settings& fields = active();
  if (map_.written_divider() != fields.divider) {
    checks_.report("divider_half_written", [&] {
      return "the registers spell a divider of " + std::to_string(map_.written_divider()) +
             ", but the PLL still divides by " + std::to_string(fields.divider) +
             "; write DIVIDER after VCO and PHASEA";
    });
  }
  if (fields.up || fields.down) {
    checks_.report("test_bits", [&] {
      return std::string("CONTROL has Up = ") + (fields.up ? "1" : "0") +
             " and Do = " + (fields.down ? "1" : "0") +
             ", which forces the charge pump; both must be 0";
    });
  }
  for (std::size_t channel = 0; channel < fields.channels.size(); ++channel) {
    const unsigned code = fields.channels.at(channel).offset;
    if (nearest_documented_offset(code) == code) continue;
    checks_.report("offset_code", [&] {
      return std::string(register_names.at(3 * channel)) + " code " + std::to_string(code) +
             " is outside 0..287 and 367..398, and is taken as " +
             std::to_string(nearest_documented_offset(code));
    });
  }
}

}  // namespace afesim::tda8752
