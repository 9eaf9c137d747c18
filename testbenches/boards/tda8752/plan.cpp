#include "testbenches/boards/tda8752/plan.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tda8752/clamp.hpp"
#include "models/tda8752/datasheet.hpp"
#include "stimuli/sources/rgb_sync.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/boards/tda8752/part.hpp"
#include "testbenches/boards/tda8752/resampling.hpp"
#include "testbenches/boards/tda8752/source_keys.hpp"

namespace afesim::tda8752 {

namespace {

/// What the scenario fixes instead of leaving it to the driver.
struct overrides {
  std::optional<unsigned> divider, vco, ip, z, phase, coarse, fine, offset, samples, pre_coast,
      post_coast;
  std::optional<bool> hsync_high, vsync_high;
  std::optional<double> clamp_delay_s, clamp_width_s;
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
  if (result.recorded.tape && (given.hsync_high || given.vsync_high))
    keys.refuse("source.recording", "has its own sync; remove the polarities");
  given.samples = keys.count("board.samples", min_divider, 2 * max_divider);
  given.pre_coast = keys.count("board.pre_coast", 0, 255);
  given.post_coast = keys.count("board.post_coast", 0, 255);
  if (!result.coast && (given.pre_coast || given.post_coast))
    keys.refuse(given.pre_coast ? "board.pre_coast" : "board.post_coast",
                "needs COAST; set board.coast to true");
  given.clamp_delay_s = keys.quantity("board.clamp_delay", "s", -100e-6, 100e-6);
  given.clamp_width_s = keys.quantity("board.clamp_width", "s", 1e-9, 100e-6);
  return given;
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

  const bool needs_bus = keys.has_key("program.speed") || keys.has_key("program.i2c_mode");
  result.via = keys.choice<bus>("program.via",
                                {{"tlm", bus::tlm}, {"i2c", bus::i2c}, {"3wire", bus::three_wire}})
                   .value_or(result.recorded.is_brief() && !needs_bus ? bus::tlm : bus::i2c);
  result.recorded.hurry(keys, result.chip.start);
  result.bus_hz = keys.quantity("program.speed", "Hz", 1e3, 100e6)
                      .value_or(result.via == bus::three_wire ? 1e6 : 100e3);
  result.i2c_mode_1 = keys.count("program.i2c_mode", 0, 1).value_or(0) == 1;
  result.raw_writes = read_raw_writes(keys, result.layout);
  result.derives_settings = keys.flag("program.derive").value_or(result.raw_writes.empty());
  result.startup_limit_s = keys.quantity("run.startup_limit", "s", 1e-3, 10).value_or(40e-3);
}

settings pll_settings(const key_table& keys, const plan& result, const mode_choice& mode,
                      unsigned pixels, unsigned stride, std::optional<unsigned> divider) {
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
    const auto multiple =
        static_cast<unsigned>(std::ceil(min_clock_hz * stride / (pixels * timing.line_hz())));
    keys.refuse(
        mode.key,
        fmt::format("{}{}; choose another mode{}", fault.what(),
                    stride == 1 ? "" : ", even at half the pixel rate",
                    halving_helps ? ", or set board.arrangement to two_chips or odd_even"
                    : timing.pixel_hz < min_clock_hz * stride && multiple > 1
                        ? fmt::format(", or take {} samples of each pixel, with board.samples = {}",
                                      multiple, multiple * pixels)
                        : ""));
  }
}

/// In the middle of the back porch, and 1 µs wide where that fits.
void place_clamp(const key_table& keys, const plan& result, const overrides& given,
                 const sync_lags& lags, stage& mode) {
  const video_timing& timing = mode.played;
  const double porch_s =
      (static_cast<double>(timing.h.back_porch) - timing.sync_overrun) / timing.pixel_hz -
      lags.trailing_s;
  const double width_s =
      given.clamp_width_s.value_or(std::clamp(0.7 * porch_s, min_clamp_pulse_s, 1e-6));
  constexpr double burst_end_s = 3.2e-6;
  const bool has_burst = result.recorded.tape && porch_s > burst_end_s + min_clamp_pulse_s;
  const double delay_s = given.clamp_delay_s.value_or(
      has_burst ? burst_end_s : std::max((porch_s - width_s) / 2, 0.0));
  mode.clamp = {!timing.h.sync_is_high, delay_s, width_s};
  if (delay_s >= 0) return;

  // The chip shows no video during HSYNC, so that must end where the clamp pulse begins.
  const double sync_s =
      (timing.h.sync + timing.sync_overrun) / timing.pixel_hz + lags.trailing_s - lags.leading_s;
  if (sync_s + delay_s <= 0)
    keys.refuse("board.clamp_delay", fmt::format("puts the pulse before the sync, which lasts {}",
                                                 quantity_text(sync_s, "s", 3)));
  mode.hsync_width_s = sync_s + delay_s;
  mode.clamp = {timing.h.sync_is_high, sync_s + delay_s, width_s};
}

stray_lines coast_margins(const key_table& keys, const plan& result, const overrides& given,
                          const video_timing& timing) {
  const bool is_composite = result.source.composite_sync || result.has_sync_on_video();
  stray_lines margins = is_composite ? stray_lines_of(timing) : stray_lines{};
  // A progressive recording may have equalising pulses too.
  if (result.recorded.tape) margins = {std::max(margins.before, 3U), std::max(margins.after, 3U)};
  margins = {given.pre_coast.value_or(margins.before), given.post_coast.value_or(margins.after)};
  if (4 * (margins.before + margins.after) > timing.v.total() &&
      (given.pre_coast || given.post_coast))
    keys.refuse(given.pre_coast > given.post_coast ? "board.pre_coast" : "board.post_coast",
                fmt::format("is too long; COAST may gain {} lines in all", timing.v.total() / 4));
  return margins;
}

/// A divider that is a multiple or a fraction of the pixels in a line is taken as meant.
unsigned samples_in_line(const overrides& given, const video_timing& timing, unsigned stride) {
  const unsigned clocks = given.divider.value_or(0) * stride;
  const bool is_meant =
      given.divider >= min_divider && resampling::keeps_step(clocks, timing.h.total());
  return given.samples.value_or(is_meant ? clocks : timing.h.total());
}

/// By when a pixel is steady at all three pins.
double edge_at_pins_s(const rgb_source::parameters& source, double pixel_s) {
  const rgb_source::cable_parameters& cable = source.cable;
  const bool awaits_echo = cable.reflection != 0 && cable.reflection_delay_s < pixel_s;
  return source.edge_s + cable.skew_s + (awaits_echo ? cable.reflection_delay_s : 0) +
         (cable.bandwidth_hz ? 5.5 / (two_pi * *cable.bandwidth_hz) : 0);
}

stage make_stage(const key_table& keys, const plan& result, mode_choice mode,
                 const overrides& given, const std::optional<picture_choice>& scene) {
  video_timing played = mode.timing;
  played.h.sync_is_high = given.hsync_high.value_or(played.h.sync_is_high);
  played.v.sync_is_high = given.vsync_high.value_or(played.v.sync_is_high);
  const resampling clocks(
      played, samples_in_line(given, played, result.layout == arrangement::single ? 1 : 2));
  const video_timing& timing = mode.timing = clocks.mode();
  const bool resamples = timing.h.total() != played.h.total();
  if (given.samples) mode.key = "board.samples";
  if (resamples && !given.samples) mode.key = "program.divider";
  if (result.sweeps_phase && (resamples || !scene))
    keys.refuse("program.phase",
                "a sweep needs a picture with one sample a pixel; give a phase, or leave it out");
  if (!scene && result.layout != arrangement::single)
    keys.refuse("board.arrangement", "a recording plays into one chip; set it to single");
  const double pixel_s = 1 / played.pixel_hz;
  if (result.source.edge_s * played.pixel_hz > 1) {
    keys.refuse("source.edge", fmt::format("is longer than a pixel of {}; shorten it",
                                           quantity_text(pixel_s, "s", 4)));
  }
  const sync_lags lags = sync_lags_of(played, result.source);
  const sampling geometry(result.chip.part, result.layout, timing, lags.leading_s);

  settings fields =
      pll_settings(keys, result, mode, played.h.total(), geometry.stride(), given.divider);
  fields.divider = given.divider.value_or(fields.divider);
  fields.vco = given.vco.value_or(fields.vco);
  fields.ip = given.ip.value_or(fields.ip);
  fields.z = given.z.value_or(fields.z);
  fields.h_level = fields.edge = !timing.h.sync_is_high;
  fields.v_level = result.coast && !timing.v.sync_is_high;
  const unsigned phase =
      given.phase.value_or(geometry.best_phase(edge_at_pins_s(result.source, pixel_s), pixel_s));
  geometry.set_clocks(fields, phase);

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

  if (result.source.ypbpr && !given.offset)
    fields.channels[0].offset = fields.channels[2].offset = offset_code_for(128);

  picture_choice::fitted fitted =
      scene ? scene->make(played.h.active, played.v.active)
            : picture_choice::fitted{{played.h.active, played.v.active}, ""};
  const picture shown = result.source.ypbpr ? rgb_to_prypb(fitted.image, is_hd(fitted.image))
                                            : std::move(fitted.image);
  const double point = geometry.sample_point(phase);
  stage made{
      played,
      shown,
      fitted.description,
      timing,
      resamples ? clocks.sampled(shown, result.source.ypbpr, point, result.source.edge_s) : shown,
      clocks.level_point(point),
      !clocks.keeps_step(),
      geometry,
      fields,
      {},
      {},
      coast_margins(keys, result, given, played),
      lags.leading_s};
  place_clamp(keys, result, given, lags, made);
  return made;
}

}  // namespace

plan make_plan(key_table& keys, const common_options& options) {
  plan result;
  result.chip = read_chip_parameters(keys, options);
  result.run = options;
  const std::vector<mode_choice> modes = read_source(keys, result);
  result.source.seed = options.seed;
  read_board(keys, result);
  const overrides given = read_overrides(keys, result);
  std::optional<picture_choice> scene;
  if (!result.recorded.tape) scene.emplace(keys, options.seed);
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
