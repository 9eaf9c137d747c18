#include <array>

#include <fmt/core.h>

#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tlc5733a/part.hpp"

namespace afesim::tlc5733a {

namespace {

error_sources read_errors(key_table& keys) {
  error_sources errors;
  errors.inl_lsb = read_figure(keys, "chip.inl", figure::inl);
  errors.dnl_lsb = read_figure(keys, "chip.dnl", figure::dnl);
  errors.noise_lsb = read_figure(keys, "chip.noise", figure::noise);
  errors.zero_scale_v = read_figure(keys, "chip.zero_scale", figure::zero_scale);
  errors.full_scale_v = read_figure(keys, "chip.full_scale", figure::full_scale());
  errors.clamp_error_lsb = read_figure(keys, "chip.clamp_error", figure::clamp_error);
  errors.clamp_leakage_a = read_figure(keys, "chip.clamp_leakage", figure::clamp_leakage);
  errors.aperture_jitter_s = read_figure(keys, "chip.aperture_jitter", figure::aperture_jitter);
  errors.level_delay_s = read_figure(keys, "chip.level_delay", figure::level_delay);
  errors.output_delay_s = read_figure(keys, "chip.output_delay", figure::output_delay);
  return errors;
}

}  // namespace

parameters read_chip_parameters(key_table& keys, const common_options& options) {
  parameters given;
  given.timing = options.timing;
  given.start = options.start;
  given.checks = options.checks;
  given.corner = options.corner;
  given.seed = options.seed;
  given.errors = read_errors(keys);
  given.supply_v =
      keys.quantity("chip.supply", "V", min_supply_v, max_supply_v).value_or(given.supply_v);
  given.clamp_resistor_ohm =
      keys.quantity("chip.clamp_resistor", "ohm", 1, 10e6).value_or(given.clamp_resistor_ohm);
  given.clamp_capacitor_f =
      keys.quantity("chip.clamp_capacitor", "F", 1e-12, 100e-6).value_or(given.clamp_capacitor_f);
  given.reacquires_sync = keys.flag("chip.reacquire_sync").value_or(given.reacquires_sync);
  return given;
}

std::unique_ptr<loose_chip> make_chip(key_table& keys, const common_options& options) {
  const parameters given = read_chip_parameters(keys, options);
  keys.reject_unknown();
  return std::make_unique<loose<chip>>(given);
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
