#include <cmath>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/registers.hpp"
#include "testbenches/boards/tda8784/part.hpp"

namespace afesim::tda8784 {

namespace {

std::vector<timing_limit> limits() {
  constexpr double serial_s = 4e-9;
  const parameters usual;
  return {{"t_CPH", "CLK:rise..CLK:fall", 15e-9},
          {"t_CPL", "CLK:fall..CLK:rise", 15e-9},
          {"T_CLK", "CLK:rise..CLK:rise", 1 / 18e6},
          {"t_CDS", "", min_track_s},
          {"t_d", "", {}, {}, 40e-9},
          {"t_o(h)", "", output_hold_s},
          {"t_o(d)", "", {}, 29e-9, output_delay_s(usual.vcco_v, usual.load_f)},
          {"T_SCLK", "SCLK:rise..SCLK:rise", 1 / 5e6},
          {"t_su", "", serial_s},
          {"t_hd", "", serial_s}};
}

shift_format serial_word() {
  return {"serial",
          {"SEN", "SCLK", "SDATA"},
          false,
          {{{"address", 3, {register_names.begin(), register_names.end()}}, {"data", data_bits}}}};
}

std::vector<rule_view> views() {
  const char* pulses = "SHD,SHP,CLK";
  const char* bus = "SCLK,SDATA,SEN";
  return {{"shp_width", pulses, "SHP:change..SHP:change=t_CDS"},
          {"shd_width", pulses, "SHD:change..SHD:change=t_CDS"},
          {"shp_shd_overlap,shd_to_clk", pulses, "", 3},
          {"clk_high", "CLK", "CLK:rise..CLK:fall=t_CPH"},
          {"clk_low", "CLK", "CLK:fall..CLK:rise=t_CPL"},
          {"clk_rate", "CLK", "CLK:rise..CLK:rise=T_CLK"},
          {"sclk_rate", bus, "SCLK:rise..SCLK:rise=T_SCLK"},
          {"sen_setup", bus, "SEN:fall..SCLK:rise=t_su"},
          {"sen_hold", bus, "SCLK:rise..SEN:rise=t_hd"},
          {"sdata_setup", bus, "SDATA:change..SCLK:rise=t_su"},
          {"sdata_hold", bus, "SCLK:rise..SDATA:change=t_hd"},
          {"dark_offset", "CLPOB,CLPDM,clamps.black_v", "", 1},
          {"input_*", "SHD,SHP,INP,IND"},
          {"*", bus, "", 30, true}};
}

std::string fields_of(unsigned address, const settings& now) {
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
    register_values values{};
    values.at(each.address) = static_cast<std::uint16_t>(each.value & used_bits.at(each.address));
    meanings.push_back(
        {std::string(register_names.at(each.address)), fields_of(each.address, decode(values))});
  }
  return meanings;
}

}  // namespace

chip_sheet diagram_sheet_of(const std::string& /*part*/) {
  return {limits(),
          false,
          {serial_word()},
          {{"Clamp settling", "clamps.coupling_v,clamps.black_v,clamps.vref_v", "CLPOB"}},
          views(),
          explain};
}

}  // namespace afesim::tda8784
