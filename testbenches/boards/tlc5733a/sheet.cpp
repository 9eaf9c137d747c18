#include <array>

#include <fmt/core.h>

#include "afesim/tlc5733a.hpp"

#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"
#include "testbenches/boards/tlc5733a/part.hpp"

namespace afesim::tlc5733a {

namespace {

std::vector<timing_limit> limits() {
  return {{"t_w(H)", "CLK:rise..CLK:fall", min_clock_pulse_s},
          {"t_w(L)", "CLK:fall..CLK:rise", min_clock_pulse_s},
          {"T_CLK", "CLK:rise..CLK:rise", 1 / max_clock_hz},
          {"t_su1", "INIT:rise..CLK:rise", min_init_setup_s},
          {"t_pd", "", {}, 30e-9, figure::output_delay.in(corner_mode::typical)}};
}

std::vector<rule_view> views() {
  return {{"clk_high", "CLK", "CLK:rise..CLK:fall=t_w(H)"},
          {"clk_low", "CLK", "CLK:fall..CLK:rise=t_w(L)"},
          {"clk_rate", "CLK", "CLK:rise..CLK:rise=T_CLK"},
          {"init_setup", "CLK,INIT", "INIT:change..CLK:rise=t_su1"},
          {"reference_*", "CLK,RT_A,RB_A,RT_B,RB_B,RT_C,RB_C"},
          {"input_range", "CLK,AIN,CLPV_A,BIN,CLPV_B,CIN,CLPV_C"},
          {"mode_unused", "CLK,MODE1,MODE0"},
          {"test_pin", "CLK,TEST"},
          {"sync_lost", "sync.noise_gate1,EXTCLP,sync.noise_gate2,sync.clamp_pulse", "", 16}};
}

write_meaning meaning_of(unsigned straps) {
  constexpr std::array formats{"4:1:1", "4:4:4", "4:2:2", "no format"};
  const auto bus = [&](unsigned bit) { return (straps & bit) != 0 ? "off" : "on"; };
  return {"STRAPS", fmt::format("{}, {}, {} clamp pulse, AD {}, BD {}, CD {}",
                                formats.at(straps & (strap::mode1 | strap::mode0)),
                                (straps & strap::nt_pal) != 0 ? "PAL" : "NTSC",
                                (straps & strap::clpen) != 0 ? "internal" : "external",
                                bus(strap::oe_a_n), bus(strap::oe_b_n), bus(strap::oe_c_n))};
}

std::vector<write_meaning> explain(const std::vector<logged_write>& writes) {
  std::vector<write_meaning> meanings;
  meanings.reserve(writes.size());
  for (const logged_write& each : writes) meanings.push_back(meaning_of(each.value));
  return meanings;
}

}  // namespace

chip_sheet diagram_sheet_of(const std::string& /*part*/) {
  return {limits(), false,  {}, {{"Clamp settling", "CLPV_A,CLPV_B,CLPV_C", "sync.clamp_pulse"}},
          views(),  explain};
}

}  // namespace afesim::tlc5733a
