#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/clamp.hpp"
#include "models/tda8752/datasheet.hpp"
#include "models/tda8752/registers.hpp"
#include "testbenches/boards/tda8752/part.hpp"

namespace afesim::tda8752 {

namespace {

std::vector<timing_limit> limits_of(variant part) {
  constexpr double standard_period_s = 10e-6;
  const part_data& data = data_of(part);
  const bool is_b = part == variant::b;
  const double rated_hz = data_of(is_b ? variant::b : variant::plain_8).max_clock_hz;
  std::vector<timing_limit> rows{
      {"t_W(CLP)", "CLP:rise..CLP:fall", min_clamp_pulse_s, max_clamp_pulse_s},
      {"t_CPH", "CKEXT:rise..CKEXT:fall", 3.6e-9},
      {"t_CPL", "CKEXT:fall..CKEXT:rise", 4.5e-9},
      {"T_CLK", "CKEXT:rise..CKEXT:rise", 1 / data.max_clock_hz},
      {"t_d(CLKO)", "", is_b ? 9.5e-9 : 13.6e-9, is_b ? 10.7e-9 : 15.2e-9, data.ckext_delay_s},
      {"t_h(o)", "", is_b ? 1.5e-9 : 4.6e-9, {}, data.output_hold_s},
      {"t_d(o)", "", {}, is_b ? -1.5e-9 : -2.6e-9, data.output_valid_s - 1 / rated_hz},
      {"t_dZH", "", {}, {}, 12e-9},
      {"t_dZL", "", {}, {}, 10e-9},
      {"t_dHZ", "", {}, {}, 50e-9},
      {"t_dLZ", "", {}, {}, 65e-9},
      {"t_rst", "", 600e-9},
      {"t_su", "", 100e-9},
      {"t_h", "", 100e-9}};

  const auto add_i2c = [&](const char* symbol, double standard_s, double fast_s) {
    rows.push_back({symbol, "", fast_s, {}, {}, "SCL", standard_period_s});
    rows.push_back({symbol, "", standard_s});
  };
  add_i2c("t_CKL", 4.7e-6, 1.3e-6);
  add_i2c("t_CKH", 4.0e-6, 0.6e-6);
  add_i2c("t_BUF", 4.7e-6, 1.3e-6);
  add_i2c("t_HD;STA", 4.0e-6, 0.6e-6);
  add_i2c("t_SU;STA", 4.7e-6, 0.6e-6);
  add_i2c("t_SU;DAT", 250e-9, 100e-9);
  add_i2c("t_SU;STOP", 4.0e-6, 0.6e-6);
  return rows;
}

shift_format three_wire() {
  const shift_format::field subaddress{
      "subaddress", 4, {register_names.begin(), register_names.end()}};
  const shift_format::field data{"data", 8};
  return {"3wire",
          {"SEN", "SCL", "SDA"},
          true,
          {{{"", 4}, subaddress, {"", 1}, data, {"", 1}}, {{"", 4}, subaddress, data}}};
}

std::vector<rule_view> views() {
  const char* loop = "CKREF,COAST,pll.phase_error_s,pll.frequency_hz,pll.locked";
  return {{"i2c_scl_rate", "SCL,SDA", "SCL:rise..SCL:rise=period"},
          {"i2c_scl_low", "SCL,SDA", "SCL:fall..SCL:rise=t_CKL"},
          {"i2c_scl_high", "SCL,SDA", "SCL:rise..SCL:fall=t_CKH"},
          {"i2c_bus_free", "SCL,SDA", "SDA:rise..SDA:fall=t_BUF"},
          {"i2c_start_hold", "SCL,SDA", "SDA:fall..SCL:fall=t_HD;STA"},
          {"i2c_start_setup", "SCL,SDA", "SCL:rise..SDA:fall=t_SU;STA"},
          {"i2c_data_setup", "SCL,SDA", "SDA:change..SCL:rise=t_SU;DAT"},
          {"i2c_stop_setup", "SCL,SDA", "SCL:rise..SDA:rise=t_SU;STOP"},
          {"three_wire_reset", "SEN,SCL,SDA", "SEN:change..SCL:rise=t_rst"},
          {"three_wire_setup", "SEN,SCL,SDA", "SDA:change..SCL:rise=t_su"},
          {"three_wire_hold", "SEN,SCL,SDA", "SCL:rise..SDA:change=t_h"},
          {"clp_width", "CLP,HSYNC", "CLP:rise..CLP:fall=t_W(CLP)"},
          {"ckext_high", "CKEXT", "CKEXT:rise..CKEXT:fall=t_CPH"},
          {"ckext_low", "CKEXT", "CKEXT:fall..CKEXT:rise=t_CPL"},
          {"ckext_rate", "CKEXT", "CKEXT:rise..CKEXT:rise=T_CLK"},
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

std::string fields_of(unsigned subaddress, const register_file& registers, const part_data& data) {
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
  register_file registers(part);
  std::vector<write_meaning> meanings;
  for (const logged_write& each : writes) {
    registers.write(each.address, static_cast<std::uint8_t>(each.value));
    meanings.push_back({std::string(register_names.at(each.address)),
                        fields_of(each.address, registers, data_of(part))});
  }
  return meanings;
}

}  // namespace

chip_sheet diagram_sheet_of(const std::string& part) {
  const variant chosen = variant_named(part);
  return {
      limits_of(chosen),
      true,
      {three_wire()},
      {{"PLL capture", "pll.frequency_hz,pll.phase_error_s,pll.locked"},
       {"Gain settling", "red.vga.gain,green.vga.gain,blue.vga.gain"},
       {"Clamp settling", "red.clamp.stored_v,green.clamp.stored_v,blue.clamp.stored_v", "CLP"}},
      views(),
      [chosen](const std::vector<logged_write>& writes) { return explain(chosen, writes); }};
}

}  // namespace afesim::tda8752
