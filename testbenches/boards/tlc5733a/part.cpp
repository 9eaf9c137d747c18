#include "testbenches/boards/tlc5733a/part.hpp"

#include <array>

#include <fmt/core.h>

#include "afesim/tlc5733a.hpp"

#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::tlc5733a {

namespace {

std::vector<rule_view> views() {
  return {
      {"clk_*", "CLK"},
      {"init_setup", "CLK,INIT", "INIT:change..CLK:rise=t_su1"},
      {"reference_*", "CLK,RT_A,RB_A,RT_B,RB_B,RT_C,RB_C"},
      {"input_range", "CLK,AIN,a.clamp.coupling_v,BIN,b.clamp.coupling_v,CIN,c.clamp.coupling_v"},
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

chip_sheet diagram_sheet_of(const std::string& /*part*/) {
  return {{},      false,  {}, {{"Clamp settling", "CLPV_A,CLPV_B,CLPV_C", "sync.clamp_pulse"}},
          views(), explain};
}

}  // namespace

board_family family() {
  return {&description(),
          make_testbench,
          make_loose<chip, parameters, settings>,
          make_source,
          equip_lab,
          diagram_sheet_of,
          {{"sync", false, "the source's composite sync, active low"}},
          "mode = \"ntsc\"  # or pal"};
}

void describe(const chip& device, outcome& result) {
  constexpr std::array format_names{"4:1:1", "4:4:4", "4:2:2", "none"};
  const measurements seen = device.measure();
  const unsigned straps = device.straps();
  const std::string format_name = format_names.at(straps & (strap::mode1 | strap::mode0));
  result.clocks = seen.clocks;
  result.registers = {{"STRAPS", straps}};
  result.violations = device.violations();

  result.facts.emplace_back("output_format", format_name);
  result.facts.emplace_back("lock_losses", seen.lock_losses);
  result.facts.emplace_back("clamp_pulses", seen.clamp_pulses);
  result.facts.emplace_back("clamps_settled", seen.clamps_settled);

  result.summary.emplace_back("format", format_name);
  if ((straps & strap::clpen) != 0) {
    result.locked = seen.locked;
    result.loop_name = "line counter";
    result.summary.emplace_back(
        "sync",
        fmt::format("{} counter {}{}", (straps & strap::nt_pal) != 0 ? "PAL" : "NTSC",
                    seen.locked ? "locked" : "not locked",
                    seen.lock_losses == 0 ? "" : fmt::format(", lost {}x", seen.lock_losses)));
  }
  result.summary.emplace_back("clamps",
                              seen.clamp_pulses == 0
                                  ? "no pulse"
                                  : fmt::format("{} pulses, {}", seen.clamp_pulses,
                                                seen.clamps_settled ? "settled" : "not settled"));
}

}  // namespace afesim::tlc5733a
