#include "testbenches/boards/tda8752/plan.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/datasheet.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tda8752/part.hpp"

namespace afesim::tda8752 {

namespace {

/// What the scenario fixes instead of leaving it to the driver.
struct overrides {
  std::optional<unsigned> divider, vco, ip, z, phase, coarse, fine, offset;
  std::optional<bool> hsync_high, vsync_high;
  std::optional<double> clamp_delay_s, clamp_width_s;
};

struct mode_choice {
  std::string key;
  video_timing timing;
};

/// The register code for a value that the user gives in its own unit.
template <std::size_t Count>
std::optional<unsigned> code_for(key_table& keys, const std::string& key, std::string_view unit,
                                 const std::array<double, Count>& table, double scale) {
  const std::optional<double> value = keys.quantity(key, unit, 0, 1e12);
  if (!value) return {};
  std::vector<std::string> choices;
  for (unsigned code = 0; code < Count; ++code) {
    if (std::isinf(table[code])) continue;
    if (std::abs(*value / (table[code] * scale) - 1) < 1e-6) return code;
    choices.push_back(quantity_text(table[code] * scale, unit));
  }
  keys.refuse(key, fmt::format("the chip has no {}; choose one of {}", quantity_text(*value, unit),
                               joined(choices)));
}

overrides read_overrides(key_table& keys, plan& result) {
  overrides given;
  given.divider = keys.count("program.divider", 0, max_divider);
  given.vco = keys.count("program.vco", 0, 3);
  given.ip = code_for(keys, "program.current", "A", pump_currents_ua, 1e-6);
  given.z = lower_case(keys.text("program.resistance").value_or("")) == "open"
                ? 0
                : code_for(keys, "program.resistance", "ohm", filter_resistances_kohm, 1e3);
  result.sweeps_phase = lower_case(keys.text("program.phase").value_or("")) == "sweep";
  if (!result.sweeps_phase) given.phase = keys.count("program.phase", 0, phase_steps - 1);
  given.coarse = keys.count("program.coarse", 0, 127);
  given.fine = keys.count("program.fine", 0, max_fine);
  given.offset =
      keys.count("program.offset", 0, data_of(result.chip.part).has_b_register_bits ? 511 : 255);

  const std::vector<std::pair<std::string, bool>> polarities{{"positive", true},
                                                             {"negative", false}};
  given.hsync_high = keys.choice("source.hsync_polarity", polarities);
  given.vsync_high = keys.choice("source.vsync_polarity", polarities);
  given.clamp_delay_s = keys.quantity("board.clamp_delay", "s", 0, 100e-6);
  given.clamp_width_s = keys.quantity("board.clamp_width", "s", 1e-9, 100e-6);
  return given;
}

std::vector<mode_choice> read_modes(key_table& keys) {
  keys.keep_one_of("source.mode", "source.modeline");
  std::vector<mode_choice> modes;
  const auto add = [&](const std::string& key, const std::string& text, auto parse) {
    modes.push_back({key, keys.blame(key, [&]() -> video_timing { return parse(text); })});
  };
  if (const auto modeline = keys.text("source.modeline")) {
    add("source.modeline", *modeline, parse_modeline);
  } else {
    add("source.mode", keys.text("source.mode").value_or("1024x768@75"), vesa_mode);
  }
  if (const auto next = keys.text("source.next_mode")) add("source.next_mode", *next, vesa_mode);
  return modes;
}

rgb_source::parameters read_source(key_table& keys, const video_timing& timing) {
  using fault = rgb_source::sync_fault;
  rgb_source::parameters source;
  source.amplitude_v =
      keys.quantity("source.amplitude", "V", 1e-3, 10).value_or(source.amplitude_v);
  source.offset_v = keys.quantity("source.offset", "V", -10, 10).value_or(0);
  source.edge_s = keys.quantity("source.edge", "s", 0, 1e-6).value_or(source.edge_s);
  source.ac_coupled =
      keys.choice<bool>("source.coupling", {{"ac", true}, {"dc", false}}).value_or(true);
  source.composite_sync =
      keys.choice<bool>("source.sync", {{"separate", false}, {"composite", true}}).value_or(false);
  source.sync_jitter_s = keys.quantity("source.jitter", "s", 0, 50e-9).value_or(0);
  for (key_table& entry : keys.tables("source.faults")) {
    const auto kind = entry.choice<fault::kind_type>(
        "kind",
        {{"missing", fault::missing}, {"doubled", fault::doubled}, {"glitch", fault::glitch}});
    const auto line = entry.count("line", 0, timing.v.total() - 1);
    const auto frame = entry.count("frame", 0, 1'000'000);
    entry.reject_unknown();
    source.sync_faults.push_back(
        {entry.required("kind", kind), entry.required("line", line), frame});
  }
  return source;
}

std::vector<timed_writes> read_raw_writes(key_table& keys, arrangement layout) {
  std::vector<std::pair<std::string, unsigned>> names;
  for (unsigned i = 0; i < reg::count; ++i) names.emplace_back(register_names.at(i), i);

  std::map<double, decltype(timed_writes::writes)> by_time;
  for (key_table& entry : keys.tables("program.writes")) {
    const double time_s = entry.quantity("at", "s", 0, 10).value_or(0);
    const bool by_number = entry.text("register").value_or("").find_first_of("0123456789") == 0;
    const auto subaddress =
        by_number ? entry.count("register", 0, 15) : entry.choice("register", names);
    const auto value = entry.count("value", 0, 255);
    const std::size_t chip = entry.index_among("chip", {"master", "slave"}).value_or(0);
    if (chip != 0 && layout != arrangement::two_chips)
      entry.refuse("chip", "this board has no slave; set board.arrangement to two_chips");
    entry.reject_unknown();
    by_time[time_s].at(chip).push_back(
        {static_cast<std::uint8_t>(entry.required("register", subaddress)),
         static_cast<std::uint8_t>(entry.required("value", value))});
  }
  std::vector<timed_writes> groups;
  groups.reserve(by_time.size());
  for (auto& [time_s, writes] : by_time) groups.push_back({time_s, std::move(writes)});
  return groups;
}

void read_board(key_table& keys, plan& result) {
  result.layout =
      keys.choice<arrangement>("board.arrangement", {{"single", arrangement::single},
                                                     {"two_chips", arrangement::two_chips},
                                                     {"odd_even", arrangement::odd_even}})
          .value_or(arrangement::single);
  result.address = keys.count("board.address", base_i2c_address, base_i2c_address + 3)
                       .value_or(base_i2c_address);
  result.vref_v = keys.quantity("board.vref", "V", 0.1, 10).value_or(result.vref_v);
  result.coast = keys.flag("board.coast").value_or(true);

  result.via = keys.choice<bus>("program.via",
                                {{"tlm", bus::tlm}, {"i2c", bus::i2c}, {"3wire", bus::three_wire}})
                   .value_or(bus::i2c);
  result.bus_hz = keys.quantity("program.speed", "Hz", 1e3, 100e6)
                      .value_or(result.via == bus::three_wire ? 1e6 : 100e3);
  result.i2c_mode_1 = keys.count("program.i2c_mode", 0, 1).value_or(0) == 1;
  result.raw_writes = read_raw_writes(keys, result.layout);
  result.derives_settings = keys.flag("program.derive").value_or(result.raw_writes.empty());
  result.startup_limit_s = keys.quantity("run.startup_limit", "s", 1e-3, 10).value_or(40e-3);
}

settings pll_settings(const key_table& keys, const plan& result, const mode_choice& mode,
                      unsigned stride, std::optional<unsigned> divider) {
  const video_timing& timing = mode.timing;
  constexpr unsigned least_blanking = 8;
  if (timing.h.total() % stride != 0) {
    keys.refuse(mode.key, "a line of an odd number of pixels cannot be split in two; use one chip");
  }
  if (timing.h.first_active() < least_blanking) {
    keys.refuse(mode.key,
                "the picture starts before CKREFO can mark the line; give the sync and "
                "the back porch 8 pixels or more");
  }
  try {
    if (divider) return calculate_pll(result.chip.part, timing.line_hz(), *divider).fields;
  } catch (const std::invalid_argument&) {
    // The chip will report that ratio.
  }
  try {
    return calculate_pll(result.chip.part, timing.line_hz(), timing.h.total() / stride).fields;
  } catch (const std::invalid_argument& fault) {
    const bool halving_helps = stride == 1 &&
                               timing.pixel_hz > data_of(result.chip.part).max_clock_hz &&
                               timing.pixel_hz <= 2 * data_of(result.chip.part).max_clock_hz;
    keys.refuse(
        mode.key,
        fmt::format("{}{}; choose another mode{}", fault.what(),
                    stride == 1 ? "" : ", even at half the pixel rate",
                    halving_helps ? ", or set board.arrangement to two_chips or odd_even" : ""));
  }
}

/// In the middle of the back porch, and 1 µs wide where that fits.
one_shot::setup clamp_pulse(const video_timing& timing, const overrides& given) {
  const double porch_s = timing.h.back_porch / timing.pixel_hz;
  const double width_s =
      given.clamp_width_s.value_or(std::clamp(0.7 * porch_s, min_clamp_pulse_s, 1e-6));
  return {!timing.h.sync_is_high,
          given.clamp_delay_s.value_or(std::max((porch_s - width_s) / 2, 0.0)), width_s};
}

stage make_stage(const key_table& keys, const plan& result, mode_choice mode,
                 const overrides& given, const picture_choice& scene) {
  video_timing& timing = mode.timing;
  timing.h.sync_is_high = given.hsync_high.value_or(timing.h.sync_is_high);
  timing.v.sync_is_high = given.vsync_high.value_or(timing.v.sync_is_high);
  const sampling geometry(result.chip.part, result.layout, timing);

  settings fields = pll_settings(keys, result, mode, geometry.stride(), given.divider);
  if (result.source.edge_s * timing.pixel_hz > 1) {
    keys.refuse("source.edge", fmt::format("is longer than a pixel of {}; shorten it",
                                           quantity_text(1 / timing.pixel_hz, "s", 4)));
  }
  fields.divider = given.divider.value_or(fields.divider);
  fields.vco = given.vco.value_or(fields.vco);
  fields.ip = given.ip.value_or(fields.ip);
  fields.z = given.z.value_or(fields.z);
  fields.h_level = fields.edge = !timing.h.sync_is_high;
  fields.v_level = result.coast && !timing.v.sync_is_high;
  geometry.set_clocks(fields, given.phase.value_or(geometry.best_phase(result.source.edge_s)));

  channel_settings codes;
  if (!given.coarse && result.derives_settings) {
    try {
      codes = calculate_gain(result.source.amplitude_v, result.vref_v);
    } catch (const std::invalid_argument& fault) {
      keys.refuse("source.amplitude",
                  std::string(fault.what()) + "; change it, or give program.coarse");
    }
  }
  fields.channels.fill({given.offset.value_or(codes.offset), given.coarse.value_or(codes.coarse),
                        given.fine.value_or(codes.fine)});

  picture_choice::fitted fitted = scene.make(timing.h.active, timing.v.active);
  return {timing, std::move(fitted.image),   fitted.description, geometry,
          fields, clamp_pulse(timing, given)};
}

}  // namespace

plan make_plan(key_table& keys, const common_options& options) {
  plan result;
  result.chip = read_chip_parameters(keys, options);
  result.run = options;
  const std::vector<mode_choice> modes = read_modes(keys);
  result.source = read_source(keys, modes.front().timing);
  result.source.seed = options.seed;
  read_board(keys, result);
  const overrides given = read_overrides(keys, result);
  const picture_choice scene(keys, options.seed);
  keys.reject_unknown();

  result.overrides_a_setting = given.divider || given.vco || given.ip || given.z || given.phase ||
                               given.coarse || given.fine || given.offset || result.sweeps_phase;
  if (result.overrides_a_setting && !result.derives_settings) {
    keys.refuse("program.derive",
                "is false when there are raw writes, so the other settings under "
                "[program] would be lost; set it to true");
  }
  for (const mode_choice& mode : modes) {
    result.stages.push_back(make_stage(keys, result, mode, given, scene));
  }
  return result;
}

}  // namespace afesim::tda8752
