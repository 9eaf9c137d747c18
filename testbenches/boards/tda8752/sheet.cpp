#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/clamp.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/register_map.hpp"
#include "testbenches/boards/tda8752/part.hpp"

namespace afesim::tda8752 {

namespace {

shift_format three_wire() {
  const shift_format::field subaddress{"subaddress", 4, description().register_names};
  const shift_format::field data{"data", 8};
  return {"3wire",
          {"SEN", "SCL", "SDA"},
          true,
          {{{"", 4}, subaddress, {"", 1}, data, {"", 1}}, {{"", 4}, subaddress, data}}};
}

std::vector<rule_view> views() {
  const char* loop = "CKREF,COAST,pll.phase_error_s,pll.frequency_hz,pll.locked";
  return {{"i2c_scl_*,i2c_bus_free,i2c_start_hold,i2c_*_setup", "SCL,SDA"},
          {"three_wire_reset,three_wire_setup,three_wire_hold", "SEN,SCL,SDA"},
          {"clp_width", "CLP,HSYNC"},
          {"ckext_*", "CKEXT"},
          {"reference_range", "CKREF", "CKREF:change..CKREF:change#2=period"},
          {"coast_length", loop, "", 100},
          {"pll_unlocked,vco_*", loop, "", 200},
          {"pll_lock_lost", loop, "", 16},
          {"input_range", "RIN,GIN,BIN,VREF"},
          {"*", "SCL,SDA,SEN", "", 58, true}};
}

std::string channel_fields(unsigned subaddress, const channel_settings& codes) {
  constexpr double nominal_vref_v = 2.5;
  if (subaddress % 3 == reg::offsetr) {
    return fmt::format("offset {}: clamps to {} LSB", codes.offset, clamp_level_lsb(codes.offset));
  }
  return fmt::format("coarse {}, fine {}: a gain of {:.4f} at a VREF of {} V{}", codes.coarse,
                     codes.fine, programmed_gain(codes, nominal_vref_v), nominal_vref_v,
                     codes.offset > 255 ? "; offset bit 8 is set" : "");
}

std::string fields_text(unsigned subaddress, const register_map& registers, const part_data& data) {
  const settings& now = registers.active();
  const vco_band& band = data.bands.at(now.vco);
  const unsigned divider = registers.written_divider();
  switch (subaddress) {
    case reg::control:
      return fmt::format("pump {} \u00b5A, {} edge of CKREF, HSYNC active {}, COAST active {}{}{}",
                         pump_currents_ua.at(now.ip), now.edge ? "falling" : "rising",
                         now.h_level ? "low" : "high", now.v_level ? "low" : "high",
                         now.up ? ", forced up" : "", now.down ? ", forced down" : "");
    case reg::vco:
      return fmt::format(
          "filter {}, VCO {} MHz/V for {} to {}, Di 11..9 = {}",
          now.z == 0 ? "open" : fmt::format("{} k\u03a9", filter_resistances_kohm.at(now.z)),
          band.gain_hz_per_v / 1e6, quantity_text(band.min_hz, "Hz"),
          quantity_text(band.max_hz, "Hz"), divider >> 9);
    case reg::divider:
      return fmt::format("latches a ratio of {}", now.divider);
    case reg::phasea:
      return fmt::format("phase A {} ({}\u00b0), ADC clock from {}, Di 0 = {}", now.phase_a,
                         360.0 * now.phase_a / phase_steps, now.cka ? "CKEXT" : "the PLL",
                         divider & 1);
    case reg::phaseb:
      return fmt::format("phase B {} ({}\u00b0), CKBO {}{}", now.phase_b,
                         360.0 * now.phase_b / phase_steps, now.ckb ? "on" : "off",
                         now.ckab ? ", CKAO is CKBO inverted" : "");
    default:
      return channel_fields(subaddress, now.channels.at(subaddress / 3));
  }
}

std::vector<write_meaning> explain(variant part, const std::vector<logged_write>& writes) {
  register_map registers(part);
  std::vector<write_meaning> meanings;
  for (const logged_write& each : writes) {
    registers.write(each.address, static_cast<std::uint8_t>(each.value));
    meanings.push_back({std::string(register_names.at(each.address)),
                        fields_text(each.address, registers, data_of(part))});
  }
  return meanings;
}

}  // namespace

chip_sheet diagram_sheet_of(const std::string& part) {
  const variant chosen = variant_named(part);
  return {
      {},
      true,
      {three_wire()},
      {{"PLL capture", "pll.frequency_hz,pll.phase_error_s,pll.locked"},
       {"Gain settling", "red.vga.gain,green.vga.gain,blue.vga.gain"},
       {"Clamp settling", "red.clamp.stored_v,green.clamp.stored_v,blue.clamp.stored_v", "CLP"}},
      views(),
      [chosen](const std::vector<logged_write>& writes) { return explain(chosen, writes); }};
}

}  // namespace afesim::tda8752
