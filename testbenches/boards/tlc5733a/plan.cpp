#include "testbenches/boards/tlc5733a/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "models/tlc5733a/description.hpp"
#include "stimuli/sources/tv_sync.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::tlc5733a {

namespace {

std::optional<tv_standard> read_standard(key_table& keys, const std::string& key) {
  return keys.choice<tv_standard>(key, {{"ntsc", tv_standard::ntsc}, {"pal", tv_standard::pal}});
}

tv_source::sync_fault read_fault(key_table& entry, const video_timing& timing) {
  using fault = tv_source::sync_fault;
  // By kind. Each makes a pulse that the chip must ignore.
  constexpr std::array default_times_s{4e-6, 1e-6, 0.0, 2e-6, 30e-6};
  const auto kind = entry.choice<fault::kind_type>("kind", {{"early", fault::early},
                                                            {"late", fault::late},
                                                            {"missing", fault::missing},
                                                            {"short", fault::too_short},
                                                            {"spike", fault::spike}});
  const auto line = entry.count("line", 0, timing.v.total() - 1);
  const auto lines = entry.count("lines", 1, timing.v.total());
  const auto frame = entry.count("frame", 0, 1'000'000);
  const auto time_s = entry.quantity("time", "s", 0, 1);
  entry.reject_unknown();
  const fault result{entry.required("kind", kind), entry.required("line", line),
                     time_s.value_or(default_times_s.at(kind.value_or(fault::missing))),
                     lines.value_or(1), frame};
  entry.blame("time", [&] { check_fault(timing, result); });
  return result;
}

/// False if no key gives one.
bool read_mode(key_table& keys, tv_source::parameters& source) {
  constexpr double fastest_hz = 30e6;
  keys.keep_one_of("source.mode", "source.modeline");
  const std::optional<std::string> modeline = keys.text("source.modeline"),
                                   name = keys.text("source.mode");
  if (!modeline && !name) return false;
  const std::string key = modeline ? "source.modeline" : "source.mode";
  // A name that is like no other mode's is refused with these two.
  if (name && name->find_first_of("0123456789") == std::string::npos) {
    source.standard = *read_standard(keys, key);
    return true;
  }
  const video_timing mode =
      keys.blame(key, [&] { return modeline ? parse_modeline(*modeline) : mode_named(*name); });
  if (mode.pixel_hz > (keys.text("board.clock") ? fastest_hz : max_clock_hz)) {
    keys.refuse(key,
                fmt::format("has a pixel clock of {}, and the TLC5733A converts at up to {}; "
                            "choose ntsc, pal or another slow mode{}",
                            quantity_text(mode.pixel_hz, "Hz"), quantity_text(max_clock_hz, "Hz"),
                            mode.pixel_hz <= fastest_hz ? ", or set board.clock" : ""));
  }
  if (8 * (mode.h.sync + mode.sync_overrun) > 3 * mode.h.total() / 2 ||
      mode.v.sync + 2 > mode.v.total() / 4)
    keys.refuse(
        key,
        "has a sync too long for composite sync; keep it to a sixth of the line, and a few lines");
  source.mode = mode;
  return true;
}

/// The two standards, and the same without interlace, as consoles play them.
std::vector<video_timing> recorded_modes() {
  std::vector<video_timing> modes{tv_timing(tv_standard::ntsc), tv_timing(tv_standard::pal)};
  modes[1].v = mode_named("576i").v;  // broadcast PAL starts a line lower than ours
  for (const char* name : {"240p", "288p"}) {
    video_timing mode = mode_named(name);
    mode.pixel_hz = modes[modes.size() - 2].pixel_hz;
    mode.h = modes[modes.size() - 2].h;
    modes.push_back(mode);
  }
  return modes;
}

void read_source(key_table& keys, plan& result) {
  tv_source::parameters& source = result.source;
  const bool has_mode = read_mode(keys, source);
  // With the blanking at code 16, this keeps the tip above 0 V, and a subcarrier's peaks in range.
  constexpr double blanking_v = 0.625, sync_depth_v = 0.55;
  result.recorded =
      read_recording(keys,
                     has_mode ? std::vector{source.mode.value_or(
                                    recorded_modes()[source.standard == tv_standard::pal ? 1 : 0])}
                              : recorded_modes(),
                     {blanking_v, sync_depth_v});
  result.recorded.hurry(keys, result.chip.start);
  result.timing =
      result.recorded.tape ? result.recorded.tape->lines()->timing() : timing_of(source);
  if (source.mode || result.recorded.tape) {
    const double field_hz = result.timing.frame_hz() * (result.timing.interlaced ? 2 : 1);
    source.standard = field_hz < 55 ? tv_standard::pal : tv_standard::ntsc;
  }
  if (result.recorded.tape) return;
  source.seed = result.chip.seed;
  source.jitter_s =
      keys.quantity("source.jitter", "s", 0, std::min(300e-9, 0.005 / result.timing.line_hz()))
          .value_or(0);
  source.head_switch_s = keys.quantity("source.head_switch", "s", -5e-6, 5e-6).value_or(0);
  if (source.head_switch_s != 0 && !result.timing.interlaced)
    keys.refuse("source.head_switch", "needs an interlaced mode");
  source.rgb = keys.choice<bool>("source.signal", {{"yuv", false}, {"rgb", true}}).value_or(false);
  source.amplitude_v =
      keys.quantity("source.amplitude", "V", 1e-3, 10).value_or(source.amplitude_v);
  source.zero_v += keys.quantity("source.offset", "V", -10, 10).value_or(0);
  source.edge_s =
      keys.quantity("source.edge", "s", 0, 1 / result.timing.pixel_hz).value_or(source.edge_s);
  source.hum_v = keys.quantity("source.hum", "V", 0, 10).value_or(0);
  source.hum_hz = keys.quantity("source.hum_frequency", "Hz", 1, 10e3)
                      .value_or(source.standard == tv_standard::ntsc ? 60 : 50);
  for (key_table& entry : keys.tables("source.faults")) {
    source.sync_faults.push_back(read_fault(entry, result.timing));
  }
}

void read_board(key_table& keys, plan& result) {
  result.clock_hz = keys.quantity("board.clock", "Hz", 1e6, 30e6).value_or(result.timing.pixel_hz);
  result.rt_v = keys.quantity("board.rt", "V", -10, 10).value_or(result.rt_v);
  result.rb_v = keys.quantity("board.rb", "V", -10, 10).value_or(result.rb_v);
  // The chip's own counter knows only the two standards' lines.
  const unsigned counted =
      (result.source.standard == tv_standard::pal ? pal_intervals : ntsc_intervals).line();
  const bool fits_counter =
      !result.source.mode || std::abs(result.clock_hz / result.timing.line_hz() - counted) < 4;
  result.clamp = keys.choice<clamping>("board.clamp", {{"internal", clamping::internal},
                                                       {"external", clamping::external},
                                                       {"off", clamping::off}})
                     .value_or(result.source.rgb ? clamping::off
                               : fits_counter    ? clamping::internal
                                                 : clamping::external);
  const double porch_s = result.timing.h.back_porch / result.timing.pixel_hz;
  if (porch_s < 4.2e-6) result.external_pulse = {true, porch_s / 8, std::max(0.75 * porch_s, 1e-9)};
  const auto read_pulse = [&](const std::string& key, double& time_s) {
    const std::optional<double> given = keys.quantity(key, "s", 1e-9, 100e-6);
    if (given && result.clamp != clamping::external) {
      keys.refuse(key, "shapes only an external pulse; set board.clamp to external");
    }
    time_s = given.value_or(time_s);
  };
  read_pulse("board.clamp_delay", result.external_pulse.delay_s);
  read_pulse("board.clamp_width", result.external_pulse.width_s);
}

void read_program(key_table& keys, plan& result) {
  const std::string via = lower_case(keys.text("program.via").value_or(""));
  if (via == "i2c" || via == "3wire") {
    keys.refuse("program.via", "the TLC5733A has no serial bus; choose pins or tlm");
  }
  result.via_tlm =
      keys.choice<bool>("program.via", {{"pins", false}, {"tlm", true}}).value_or(false);
  result.layout = keys.choice<format>("program.format", {{"4:1:1", format::yuv411},
                                                         {"4:4:4", format::yuv444},
                                                         {"4:2:2", format::yuv422}})
                      .value_or(result.layout);
  const tv_standard standard =
      read_standard(keys, "program.standard").value_or(result.source.standard);
  result.straps = static_cast<std::uint8_t>(
      static_cast<int>(result.layout) | (standard == tv_standard::pal ? strap::nt_pal : 0) |
      (result.clamp == clamping::internal ? strap::clpen : 0));
}

}  // namespace

plan make_plan(key_table& keys, const common_options& options) {
  plan result;
  result.chip = read_parameters<parameters>(keys, options);
  result.run = options;
  read_source(keys, result);
  read_board(keys, result);
  read_program(keys, result);
  result.startup_limit_s =
      keys.quantity("run.startup_limit", "s", 1e-3, 10).value_or(result.startup_limit_s);
  if (result.recorded.tape) {
    keys.reject_unknown();
    return result;
  }
  const picture_choice scene(keys, options.seed);
  keys.reject_unknown();

  picture_choice::fitted fitted = scene.make(result.timing.h.active, result.timing.v.active);
  result.image = std::move(fitted.image);
  result.picture_description = fitted.description;
  return result;
}

}  // namespace afesim::tlc5733a
