#include "testbenches/boards/tda8752/part.hpp"

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::tda8752 {

namespace {

std::unique_ptr<loose_chip> make_chip(key_table& keys, const common_options& options) {
  const parameters given = read_chip_parameters(keys, options);
  keys.reject_unknown();
  return std::make_unique<loose<chip, parameters, settings>>(given);
}

}  // namespace

board_family family() {
  return {&description(),
          make_testbench,
          make_chip,
          make_source,
          equip_lab,
          diagram_sheet_of,
          {{"hsync", false, "the source's line sync, or its composite sync"},
           {"vsync", false, "its frame sync"}},
          "mode = \"1024x768@75\"  # 'afesim list' has all"};
}

variant variant_named(const std::string& part_name) {
  if (part_name == "tda8752b") return variant::b;
  if (part_name == "tda8752" || part_name == "tda8752/8") return variant::plain_8;
  if (part_name == "tda8752/6") return variant::plain_6;
  throw input_error("the " + part_name + " has no PLL; choose tda8752b or tda8752");
}

parameters read_chip_parameters(key_table& keys, const common_options& options) {
  parameters given;
  given.part = variant_named(options.part);
  return read_parameters(keys, options, given);
}

outcome::register_list register_list_of(const chip& device) {
  outcome::register_list list;
  for (std::size_t i = 0; i < reg::count; ++i) {
    list.emplace_back(register_names.at(i), device.registers().at(i));
  }
  return list;
}

void describe(const chip& device, outcome& result) {
  const measurements seen = device.measure();
  const unsigned divider = device.active_settings().divider;
  result.clocks = seen.clocks;
  result.registers = register_list_of(device);
  result.violations = device.violations();
  result.locked = seen.locked;

  result.facts.emplace_back("divider", std::uint64_t{divider});
  if (seen.locked) result.facts.emplace_back("lock_time_s", seen.lock_time_s);
  result.facts.emplace_back("lock_losses", seen.lock_losses);
  if (seen.gains_settled) result.facts.emplace_back("gain_settling_s", seen.gain_settling_s);
  result.facts.emplace_back("register_writes", seen.register_writes);
  result.facts.emplace_back("i2c_acknowledges", seen.i2c_acknowledges);
  result.facts.emplace_back("power_w", seen.power_w);

  result.summary.emplace_back("bus", fmt::format("{} register writes, {} I2C bytes acknowledged",
                                                 seen.register_writes, seen.i2c_acknowledges));
  result.summary.emplace_back(
      "PLL",
      fmt::format(
          "{}, {} clocks a line{}",
          seen.locked ? "lock time " + quantity_text(seen.lock_time_s, "s", 3) : "not locked",
          divider, seen.lock_losses == 0 ? "" : fmt::format(", lost lock {}x", seen.lock_losses)));
  result.summary.emplace_back(
      "gain", seen.gains_settled ? "settled in " + quantity_text(seen.gain_settling_s, "s", 3)
                                 : "still slewing");
  result.summary.emplace_back("power", "about " + quantity_text(seen.power_w, "W", 3));
}

}  // namespace afesim::tda8752
