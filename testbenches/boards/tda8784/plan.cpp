#include "testbenches/boards/tda8784/plan.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/core.h>

#include "models/blocks/quantiser.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/description.hpp"
#include "stimuli/sources/ccd_readout.hpp"
#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::tda8784 {

namespace {

/// For a register that holds one field.
unsigned highest_code(unsigned address) {
  settings any;
  return stored_bits(fields_of(any), address);
}

constexpr unsigned longest_side = 16384;

void read_layout(key_table& keys, ccd_layout& layout, unsigned binning) {
  const auto width = keys.count("source.width", 1, longest_side);
  const auto height = keys.count("source.height", 1, longest_side);
  if (const auto file = keys.path("source.image"); file && !(width && height)) {
    const picture image = keys.blame("source.image", [&] { return read_picture(*file); });
    layout.width = image.width;
    layout.height = image.height;
  }
  if (width.value_or(binning) % binning != 0 || width.value_or(layout.width) < binning)
    keys.refuse(
        "source.binning",
        fmt::format("does not divide the {} photosites of a row; change it, or source.width",
                    width.value_or(layout.width)));
  layout.width = width.value_or(layout.width) / binning;
  layout.height = height.value_or(layout.height);
  layout.dummy_pixels = keys.count("source.dummy_pixels", 0, 4096).value_or(layout.dummy_pixels);
  layout.black_pixels = keys.count("source.black_pixels", 0, 4096).value_or(layout.black_pixels);
}

void read_sensor(key_table& keys, ccd_sensor::parameters& sensor) {
  const auto read = [&](const char* key, const char* unit, double min, double max, double& value) {
    value = keys.quantity(key, unit, min, max).value_or(value);
  };
  read("source.floating_level", "V", -20, 20, sensor.floating_v);
  read("source.feedthrough", "V", -2, 2, sensor.feedthrough_v);
  read("source.reset_noise", "V", 0, 1, sensor.reset_noise_v);
  read("source.dark_offset", "V", -1, 1, sensor.dark_offset_v);
  read("source.drift", "V", 0, 10, sensor.drift_v);
  read("source.drift_rate", "Hz", 0, 1e6, sensor.drift_hz);
  read("source.white_electrons", "", 0, 1e9, sensor.white_electrons);
  read("source.transfer_loss", "", 0, 0.01, sensor.transfer_loss);
  sensor.binning = keys.count("source.binning", 1, 16).value_or(1);
  sensor.hot_pixels = keys.count("source.hot_pixels", 0, 1'000'000).value_or(0);
  sensor.mosaic = keys.choice<ccd_mosaic>("source.mosaic",
                                          {{"none", ccd_mosaic::none}, {"rggb", ccd_mosaic::rggb}})
                      .value_or(sensor.mosaic);
}

void read_pixel_timing(key_table& keys, ccd_timing_generator::parameters& timing) {
  timing.pixel_hz = keys.quantity("source.pixel_rate", "Hz", 1e4, 100e6).value_or(timing.pixel_hz);
  timing.blank_pixels = keys.count("source.blank_pixels", 8, 65535).value_or(timing.blank_pixels);
  const auto read = [&](const char* key, double least_s, double& fraction) {
    const auto time_s = keys.quantity(key, "s", least_s, 1);
    if (!time_s) return;
    fraction = *time_s * timing.pixel_hz;
    if (fraction < 1) return;
    keys.refuse(key, fmt::format("does not fit a pixel; give less than {}",
                                 quantity_text(1 / timing.pixel_hz, "s", 4)));
  };
  read("board.shp_start", 0, timing.shp.start);
  read("board.shp_width", 0.1e-9, timing.shp.width);
  read("board.shd_start", 0, timing.shd.start);
  read("board.shd_width", 0.1e-9, timing.shd.width);
  read("board.clk_sample", 0, timing.sampling_edge);

  const std::vector<std::pair<std::string, bool>> levels{{"high", true}, {"low", false}};
  timing.tracks_high = keys.choice("board.sample_pulses", levels).value_or(timing.tracks_high);
  timing.clamps_high = keys.choice("board.clamp_pulses", levels).value_or(timing.clamps_high);
  timing.samples_on_rise =
      keys.choice<bool>("board.clk_edge", {{"falling", false}, {"rising", true}})
          .value_or(timing.samples_on_rise);
}

void read_clamp_windows(key_table& keys, plan& result) {
  const auto read = [&](const std::string& stem, ccd_timing_generator::window span) {
    const unsigned pixels = result.read_pixels();
    span.start = keys.count(stem + "_start", 0, pixels - 1).value_or(span.start);
    const unsigned room = pixels - span.start;
    span.width = keys.count(stem + "_width", 0, room).value_or(std::min(span.width, room));
    return span;
  };
  const ccd_layout& layout = result.layout;
  result.timing.clpdm = read("board.clpdm", inner_window(0, layout.dummy_pixels));
  result.timing.clpob = read("board.clpob", inner_window(layout.dummy_pixels, layout.black_pixels));
}

void read_bus(key_table& keys, plan& result) {
  result.via = keys.choice<bus>("program.via", {{"tlm", bus::tlm}, {"3wire", bus::three_wire}})
                   .value_or(result.via);
  result.bus_hz = keys.quantity("program.speed", "Hz", 1e3, 100e6).value_or(result.bus_hz);

  std::vector<std::pair<std::string, unsigned>> names;
  for (unsigned i = 0; i < reg::count; ++i)
    names.emplace_back(description().register_names.at(i), i);
  for (key_table& entry : keys.tables("program.writes")) {
    const double time_s = entry.quantity("at", "s", 0, 10).value_or(0);
    const bool by_number = entry.text("register").value_or("").find_first_of("0123456789") == 0;
    const auto address =
        by_number ? entry.count("register", 0, 7) : entry.choice("register", names);
    const auto value = entry.count("value", 0, (1U << data_bits) - 1);
    entry.reject_unknown();
    result.raw_writes.push_back(
        {time_s, entry.required("register", address), entry.required("value", value)});
  }
  std::stable_sort(result.raw_writes.begin(), result.raw_writes.end(),
                   [](const auto& a, const auto& b) { return a.time_s < b.time_s; });
  result.derives_settings = keys.flag("program.derive").value_or(result.raw_writes.empty());
}

double black_level_v(const plan& result) {
  return result.chip.vref == vref_source::vrb ? vrb_v : dacout_v(result.fields.clamp);
}

/// Whichever of amplitude and gain is left open is chosen so that white just fills the ADC.
void read_settings(key_table& keys, plan& result) {
  const auto code = [&](const char* key, unsigned max) {
    const std::optional<unsigned> given = keys.count(key, 0, max);
    if (given && !result.derives_settings) {
      keys.refuse(key,
                  "would be lost, as only the raw writes are sent; set program.derive to true");
    }
    return given;
  };
  settings& fields = result.fields;
  fields.ofd = code("program.ofd", highest_code(reg::ofd)).value_or(0);
  fields.cds_cutoff = code("program.cds_cutoff", 15).value_or(0);
  fields.agc_cutoff = code("program.agc_cutoff", 15).value_or(0);
  fields.clamp = code("program.clamp", highest_code(reg::clamp)).value_or(0);
  fields.tracks_high = result.timing.tracks_high;
  fields.clamps_high = result.timing.clamps_high;
  fields.samples_on_rise = result.timing.samples_on_rise;

  const auto gain = code("program.gain", highest_code(reg::gain));
  const auto amplitude_v = keys.quantity("source.amplitude", "V", 0, 5);
  const double room_v = (vrt_v - black_level_v(result)) / result.sensor.binning;
  fields.gain = gain.value_or(0);
  while (!gain && amplitude_v && fields.gain < top_gain_code &&
         *amplitude_v * agc_gain(fields.gain + 1) <= room_v) {
    ++fields.gain;
  }
  result.sensor.amplitude_v = amplitude_v.value_or(room_v / agc_gain(fields.gain));
}

picture expected_codes(const plan& result) {
  picture codes = ccd_exposure(result.scene, result.layout, result.sensor);
  const double black_lsb = (black_level_v(result) - vrb_v) * lsb_per_v;
  const double lsb_per_step =
      result.white_v() * agc_gain(result.fields.gain) * lsb_per_v / codes.top_code;
  for (std::uint16_t& code : codes.codes) {
    code = static_cast<std::uint16_t>(quantise(black_lsb + code * lsb_per_step, top_code).code);
  }
  codes.top_code = top_code;
  return codes;
}

double start_up_s(const plan& result) {
  const double pulse_s = result.timing.clpob->width / result.timing.pixel_hz;
  return (2 + (pulse_s > 0 ? clamp_settling_s(result.chip) / pulse_s : 0)) * result.line_s();
}

}  // namespace

plan make_plan(key_table& keys, const common_options& options) {
  if (keys.has_key("source.recording"))
    keys.refuse("source.recording",
                "is video, but the TDA8784 takes a CCD's output; choose the tlc5733a or a tda8752");
  plan result;
  // A trace keeps the analog outputs alive for the whole run, though it shows only a few lines.
  result.chip.analog_step_s = 100e-9;
  result.chip = read_parameters(keys, options, result.chip);
  result.run = options;
  result.sensor.seed = options.seed;
  const picture_choice scene(keys, options.seed);
  read_sensor(keys, result.sensor);
  read_layout(keys, result.layout, result.sensor.binning);
  read_pixel_timing(keys, result.timing);
  read_clamp_windows(keys, result);
  read_bus(keys, result);
  read_settings(keys, result);
  result.startup_limit_s = keys.quantity("run.startup_limit", "s", 1e-6, 10).value_or(0.2);
  keys.reject_unknown();

  picture_choice::fitted fitted =
      scene.make(result.layout.width * result.sensor.binning, result.layout.height, 65535);
  result.scene = std::move(fitted.image);
  result.picture_description = fitted.description;
  result.expected = keys.blame("source.hot_pixels", [&] { return expected_codes(result); });
  result.settling_s = start_up_s(result);
  if (result.sensor.white_electrons > 0) {
    constexpr double largest_sigmas = 5.5;
    result.shot_noise_lsb = largest_sigmas * result.white_v() * agc_gain(result.fields.gain) *
                            lsb_per_v /
                            std::sqrt(result.sensor.white_electrons * result.sensor.binning);
  }
  return result;
}

}  // namespace afesim::tda8784
