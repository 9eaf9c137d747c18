#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "afesim/video_timing.hpp"

#include "models/core/quantity_text.hpp"
#include "models/tda8752/datasheet.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/tda8752/part.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"

namespace afesim::cli {

namespace {

using tda8752::pll_design;
using tda8752::register_write;

struct line_format {
  double line_hz = 0;
  unsigned total = 0;
  bool hsync_is_low = false;
  bool vsync_is_low = false;
};

double positive_option(const arguments& given, const std::string& name, std::string_view unit) {
  try {
    const double value = parse_quantity(given.required(name), unit);
    if (value < 1)
      throw input_error("is " + quantity_text(value, unit) +
                        ", which is too small; m is milli and M is mega");
    return value;
  } catch (const input_error& fault) {
    throw input_error(fmt::format("--{}: {}", name, fault.what()));
  }
}

line_format read_line_format(const arguments& given) {
  const bool by_mode =
      given.has("mode") && !given.has("hsync") && !given.has("pixel") && !given.has("total");
  const bool by_rate =
      !given.has("mode") && given.has("hsync") && given.has("pixel") != given.has("total");
  if (by_mode) {
    const video_timing& mode = mode_named(given.required("mode"));
    return {mode.line_hz(), mode.h.total(), !mode.h.sync_is_high, !mode.v.sync_is_high};
  }
  if (!by_rate) given.refuse("give --mode, or --hsync with one of --pixel and --total");
  const double line_hz = positive_option(given, "hsync", "Hz");
  const double total = given.has("total")
                           ? positive_option(given, "total", "")
                           : std::round(positive_option(given, "pixel", "Hz") / line_hz);
  if (total != std::floor(total)) given.refuse("--total must be a whole number");
  return {line_hz, static_cast<unsigned>(std::min(total, 1e9))};
}

void print_design_json(const pll_design& design) {
  nlohmann::ordered_json writes = nlohmann::ordered_json::array();
  for (const register_write& each : pll_writes(design.fields)) {
    writes.push_back({each.subaddress, each.value});
  }
  const nlohmann::ordered_json all{
      {"divider", design.fields.divider},
      {"pixel_hz", design.pixel_hz},
      {"vco_gain_mhz_per_v", design.vco_gain_hz_per_v / 1e6},
      {"current_ua", tda8752::pump_currents_ua.at(design.fields.ip)},
      {"resistance_kohm", tda8752::filter_resistances_kohm.at(design.fields.z)},
      {"natural_hz", design.natural_hz},
      {"damping", design.damping},
      {"writes", writes}};
  fmt::print("{}\n", all.dump(2));
}

void print_design(const pll_design& design) {
  const tda8752::settings& fields = design.fields;
  fmt::print("divider     {} (pixel clock {})\n", fields.divider,
             quantity_text(design.pixel_hz, "Hz", 6));
  fmt::print("VCO gain    {}/V (Vco = {:02b})\n", quantity_text(design.vco_gain_hz_per_v, "Hz"),
             fields.vco);
  fmt::print("current     {} (Ip = {:03b})\n", quantity_text(design.current_a, "A"), fields.ip);
  fmt::print("resistance  {} (Z = {:03b})\n", quantity_text(design.resistance_ohm, "ohm"),
             fields.z);
  fmt::print("fn          {}\n", quantity_text(design.natural_hz, "Hz", 4));
  fmt::print("damping     {:.2f}\n\nwrite in this order (PHASEA also holds your phase, here 0):\n",
             design.damping);
  for (const register_write& each : pll_writes(fields)) {
    fmt::print("  {} {:<8} = {}\n", hex_text(each.subaddress),
               tda8752::register_names.at(each.subaddress), hex_text(each.value));
  }
}

}  // namespace

int pll(const std::vector<std::string>& words) {
  const arguments given(
      {"pll",
       "--chip PART (--mode MODE | --hsync RATE (--pixel RATE | --total COUNT)) [--json]",
       "Works out the divider, VCO gain, pump current and filter resistance, and the writes.",
       {{"chip", "PART", "tda8752b, tda8752 or tda8752/6"},
        {"mode", "MODE", "a VESA mode, like 1280x1024@60; it also sets the polarity bits"},
        {"hsync", "RATE", "the line rate, like 63.98kHz"},
        {"pixel", "RATE", "the pixel clock, like 108MHz"},
        {"total", "COUNT", "the clocks in a line, like 1688"},
        {"json", nullptr, "print JSON"}}},
      words);
  const tda8752::variant part = tda8752::variant_named(find_part(given.required("chip")).name);
  const line_format line = read_line_format(given);
  pll_design design;
  try {
    design = tda8752::calculate_pll(part, line.line_hz, line.total);
  } catch (const std::invalid_argument& fault) {
    throw input_error(fmt::format("{}: {}; check the units, or choose another mode or part",
                                  given.has("mode") ? "--mode" : "--hsync", fault.what()));
  }
  design.fields.h_level = design.fields.edge = line.hsync_is_low;
  design.fields.v_level = line.vsync_is_low;
  (given.has("json") ? print_design_json : print_design)(design);
  return done;
}

}  // namespace afesim::cli
