#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/corner.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tda8752/part.hpp"

namespace afesim::tda8752 {

namespace {

error_sources read_errors(key_table& keys, const part_data& data) {
  error_sources errors;
  errors.inl_lsb = read_figure(keys, "chip.inl", figure::inl);
  errors.dnl_lsb = read_figure(keys, "chip.dnl", figure::dnl);
  errors.noise_lsb = read_figure(keys, "chip.noise", figure::noise);
  errors.distortion = read_figure(keys, "chip.distortion", figure::distortion);
  errors.gain_mismatch = read_figure(keys, "chip.gain_mismatch", figure::gain_mismatch);
  errors.gain_drift_per_c = read_figure(keys, "chip.gain_drift", figure::gain_drift);
  errors.clamp_error_lsb = read_figure(keys, "chip.clamp_error", figure::clamp_error);
  errors.clamp_leakage_a = read_figure(keys, "chip.clamp_leakage", figure::clamp_leakage);
  errors.aperture_jitter_s = read_figure(keys, "chip.aperture_jitter", figure::aperture_jitter);
  errors.vco_noise = read_figure(keys, "chip.vco_noise", figure::vco_noise(data));
  errors.ckext_delay_s = read_figure(keys, "chip.ckext_delay", figure::ckext_delay(data));
  errors.output_hold_s = read_figure(keys, "chip.output_hold", figure::output_hold(data));
  errors.output_valid_s = read_figure(keys, "chip.output_valid", figure::output_valid(data));
  return errors;
}

}  // namespace

variant variant_named(const std::string& part_name) {
  if (part_name == "tda8752b") return variant::b;
  if (part_name == "tda8752" || part_name == "tda8752/8") return variant::plain_8;
  if (part_name == "tda8752/6") return variant::plain_6;
  throw input_error("the " + part_name + " has no PLL; choose tda8752b or tda8752");
}

parameters read_chip_parameters(key_table& keys, const common_options& options) {
  parameters given;
  given.part = variant_named(options.part);
  given.timing = options.timing;
  given.start = options.start;
  given.checks = options.checks;
  given.corner = options.corner;
  given.seed = options.seed;
  given.errors = read_errors(keys, data_of(given.part));
  given.temperature_c =
      read_figure(keys, "chip.temperature", figure::temperature).value_or(given.temperature_c);

  const auto capacitor = [&](const char* key) { return keys.quantity(key, "F", 1e-12, 100e-6); };
  given.clamp_capacitor_f = capacitor("chip.clamp_capacitor").value_or(given.clamp_capacitor_f);
  given.gain_capacitor_f = capacitor("chip.gain_capacitor").value_or(given.gain_capacitor_f);
  given.cz_f = capacitor("chip.cz");
  given.cp_f = capacitor("chip.cp");
  given.vco_overrange =
      keys.quantity("chip.vco_overrange", "", 0, 0.5).value_or(given.vco_overrange);
  given.three_wire.sen_active_high =
      keys.choice<bool>("chip.sen_active", {{"high", true}, {"low", false}}).value_or(true);
  given.three_wire.ninth_clock =
      keys.choice<bool>("chip.frame_clocks", {{"18", true}, {"16", false}}).value_or(true);
  given.i2c = keys.choice<i2c_limits>("chip.i2c_limits", {{"auto", i2c_limits::by_clock_rate},
                                                          {"standard", i2c_limits::standard_mode},
                                                          {"fast", i2c_limits::fast_mode}})
                  .value_or(given.i2c);
  given.programming_pause_s =
      keys.quantity("chip.programming_pause", "s", 1e-6, 10).value_or(given.programming_pause_s);
  return given;
}

std::unique_ptr<loose_chip> make_chip(key_table& keys, const common_options& options) {
  const parameters given = read_chip_parameters(keys, options);
  keys.reject_unknown();
  return std::make_unique<loose<chip>>(given);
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
