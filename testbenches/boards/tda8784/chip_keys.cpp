#include <cmath>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8784/corner.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/registers.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tda8784/part.hpp"

namespace afesim::tda8784 {

namespace {

error_sources read_errors(key_table& keys, const parameters& given) {
  error_sources errors;
  errors.inl_lsb = read_figure(keys, "chip.inl", figure::inl);
  errors.dnl_lsb = read_figure(keys, "chip.dnl", figure::dnl);
  errors.noise_lsb = read_figure(keys, "chip.noise", figure::noise);
  errors.input_noise_v = read_figure(keys, "chip.input_noise", figure::input_noise);
  errors.offset_lsb = read_figure(keys, "chip.offset", figure::offset());
  errors.leakage_a = read_figure(keys, "chip.leakage", figure::leakage);
  errors.sampling_delay_s = read_figure(keys, "chip.sampling_delay", figure::sampling_delay);
  errors.output_delay_s = read_figure(keys, "chip.output_delay", figure::output_delay(given));
  return errors;
}

}  // namespace

parameters read_chip_parameters(key_table& keys, const common_options& options, parameters given) {
  given.timing = options.timing;
  given.start = options.start;
  given.checks = options.checks;
  given.corner = options.corner;
  given.seed = options.seed;
  given.errors = read_errors(keys, given);

  const auto read = [&](const char* key, const char* unit, double min, double max, double& value) {
    value = keys.quantity(key, unit, min, max).value_or(value);
  };
  given.vref = keys.choice<vref_source>("chip.vref", {{"dacout", vref_source::dacout},
                                                      {"vrb", vref_source::vrb},
                                                      {"capacitor", vref_source::capacitor}})
                   .value_or(given.vref);
  read("chip.input_capacitor", "F", 1e-9, 100e-6, given.input_capacitor_f);
  read("chip.cpcds_capacitor", "F", 1e-12, 100e-6, given.cpcds_capacitor_f);
  read("chip.vref_capacitor", "F", 1e-12, 100e-6, given.vref_capacitor_f);
  read("chip.vcco", "V", min_vcco_v, max_vcco_v, given.vcco_v);
  read("chip.load", "F", 0, max_load_f, given.load_f);
  given.pipeline_clocks =
      keys.count("chip.pipeline_clocks", 0, max_pipeline_clocks).value_or(given.pipeline_clocks);
  read("chip.programming_pause", "s", 1e-6, 10, given.programming_pause_s);
  read("chip.analog_step", "s", 0.1e-9, 1e-3, given.analog_step_s);
  return given;
}

std::unique_ptr<loose_chip> make_chip(key_table& keys, const common_options& options) {
  const parameters given = read_chip_parameters(keys, options);
  keys.reject_unknown();
  return std::make_unique<loose<chip>>(given);
}

void describe(const chip& device, outcome& result) {
  const measurements seen = device.measure();
  const double gain_db = 20 * std::log10(agc_gain(device.active_settings().gain));
  result.clocks = seen.clocks;
  result.violations = device.violations();
  for (std::size_t i = 0; i < reg::count; ++i) {
    result.registers.emplace_back(register_names.at(i), device.registers().at(i));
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
