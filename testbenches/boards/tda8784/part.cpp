#include "testbenches/boards/tda8784/part.hpp"

#include <cmath>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::tda8784 {

namespace {

shift_format serial_word() {
  return {"serial",
          {"SEN", "SCLK", "SDATA"},
          false,
          {{{"address", address_bits, description().register_names}, {"data", data_bits}}},
          true};
}

std::vector<rule_view> views() {
  const char* pulses = "SHD,SHP,CLK";
  const char* bus = "SCLK,SDATA,SEN";
  return {{"shp_width,shd_width", pulses},
          {"shp_shd_overlap,shd_to_clk", pulses, "", 3},
          {"clk_*", "CLK"},
          {"sclk_rate,sen_*,sdata_*", bus},
          {"dark_offset", "CLPOB,CLPDM,clamps.black_v", "", 1},
          {"input_*", "SHD,SHP,INP,IND"},
          {"*", bus, "", 30, true}};
}

std::string fields_text(unsigned address, const settings& now) {
  switch (address) {
    case reg::ofd:
      return "OFDOUT " + quantity_text(ofdout_v(now.ofd), "V", 4);
    case reg::cutoff:
      return fmt::format("CDS cut-off code {}, AGC cut-off code {}", now.cds_cutoff,
                         now.agc_cutoff);
    case reg::gain:
      return fmt::format("code {}: {:.2f} dB", now.gain, 20 * std::log10(agc_gain(now.gain)));
    case reg::clamp:
      return "DACOUT " + quantity_text(dacout_v(now.clamp), "V", 4);
    default:
      return fmt::format("SHP and SHD track while {}, clamps active {}, samples as CLK {}{}{}{}",
                         now.tracks_high ? "high" : "low", now.clamps_high ? "high" : "low",
                         now.samples_on_rise ? "rises" : "falls",
                         now.cds_agc_standby ? ", CDS and AGC in standby" : "",
                         now.ofd_standby ? ", OFD DAC in standby" : "",
                         now.amplifier_standby ? ", 6 dB amplifier in standby" : "");
  }
}

std::vector<write_meaning> explain(const std::vector<logged_write>& writes) {
  std::vector<write_meaning> meanings;
  for (const logged_write& each : writes) {
    settings now;
    load_register(fields_of(now), each.address, each.value);
    meanings.push_back(
        {description().register_names.at(each.address), fields_text(each.address, now)});
  }
  return meanings;
}

chip_sheet diagram_sheet_of(const std::string& /*part*/) {
  return {{},
          false,
          {serial_word()},
          {{"Clamp settling", "clamps.coupling_v,clamps.black_v,clamps.vref_v", "CLPOB"}},
          views(),
          explain};
}

}  // namespace

board_family family() {
  return {&description(),
          make_testbench,
          make_loose<chip, parameters, settings>,
          make_source,
          equip_lab,
          diagram_sheet_of,
          {{"sg", true, "rising: the sensor takes a new frame"},
           {"v", true, "rising: its next line moves to the horizontal register"},
           {"h", true, "falling: that line's next pixel moves to the output"},
           {"rg", true, "high: resets the output"}},
          "width = 640\nheight = 480\ndummy_pixels = 16\nblack_pixels = 40"};
}

void describe(const chip& device, outcome& result) {
  const measurements seen = device.measure();
  const double gain_db = 20 * std::log10(agc_gain(device.active_settings().gain));
  result.clocks = seen.clocks;
  result.violations = device.violations();
  for (std::size_t i = 0; i < reg::count; ++i) {
    result.registers.emplace_back(description().register_names.at(i), device.registers().at(i));
  }

  result.facts.emplace_back("gain_db", gain_db);
  result.facts.emplace_back("register_writes", seen.register_writes);
  result.facts.emplace_back("supply_a", seen.supply_a);
  result.facts.emplace_back("power_w", seen.power_w);

  result.summary.emplace_back("bus", fmt::format("{} register writes", seen.register_writes));
  result.summary.emplace_back("gain", fmt::format("{:.2f} dB", gain_db));
  result.summary.emplace_back("power", "about " + quantity_text(seen.power_w, "W", 3));
}

}  // namespace afesim::tda8784
