#include "testbenches/boards/tda8752/source_keys.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "models/tda8752/datasheet.hpp"
#include "stimuli/sources/named_modes.hpp"

namespace afesim::tda8752 {

namespace {

/// Empty unless a key gives one.
std::vector<mode_choice> read_mode(key_table& keys) {
  keys.keep_one_of("source.mode", "source.modeline");
  if (const auto modeline = keys.text("source.modeline"))
    return {{"source.modeline",
             keys.blame("source.modeline", [&] { return parse_modeline(*modeline); })}};
  if (const auto name = keys.text("source.mode"))
    return {{"source.mode", keys.blame("source.mode", [&] { return mode_named(*name); })}};
  return {};
}

rgb_source::sync_fault read_fault(key_table& entry, const video_timing& timing) {
  using fault = rgb_source::sync_fault;
  const auto kind = entry.choice<fault::kind_type>("kind", {{"missing", fault::missing},
                                                            {"doubled", fault::doubled},
                                                            {"glitch", fault::glitch},
                                                            {"short_line", fault::short_line},
                                                            {"long_line", fault::long_line}});
  const bool is_odd_line = kind && (*kind == fault::short_line || *kind == fault::long_line);
  const auto line = entry.count("line", 0, timing.v.total() - 1);
  const auto frame = entry.count("frame", 0, 1'000'000);
  const auto time_s = entry.quantity("time", "s", 0, 0.5 / timing.line_hz());
  entry.reject_unknown();
  if (!is_odd_line) {
    if (kind && time_s) entry.refuse("time", "is only for a short_line or a long_line");
    return {entry.required("kind", kind), entry.required("line", line), frame};
  }
  return {*kind, line.value_or(timing.v.total() - 1), frame, entry.required("time", time_s)};
}

void read_sync(key_table& keys, rgb_source::parameters& source) {
  enum class form { separate, composite, on_green };
  const form chosen = keys.choice<form>("source.sync", {{"separate", form::separate},
                                                        {"composite", form::composite},
                                                        {"on_green", form::on_green}})
                          .value_or(source.ypbpr ? form::on_green : form::separate);
  source.composite_sync = chosen == form::composite;
  source.sync_jitter_s = keys.quantity("source.jitter", "s", 0, 50e-9).value_or(0);
  sync_separator separator;
  const auto read = [&](const char* key, const char* unit, double min, double max, double& value) {
    const std::optional<double> given = keys.quantity(key, unit, min, max);
    if (given && chosen != form::on_green)
      keys.refuse(key, "is the sync separator's; set source.sync to on_green");
    value = given.value_or(value);
  };
  separator.threshold_v *= source.amplitude_v / rgb_source::parameters{}.amplitude_v;
  read("board.sync_threshold", "V", 1e-3, 5, separator.threshold_v);
  read("board.sync_delay", "s", 0, 2e-6, separator.delay_s);
  if (chosen == form::on_green) source.separator = separator;
}

rgb_source::cable_parameters read_cable(key_table& keys) {
  rgb_source::cable_parameters cable;
  cable.bandwidth_hz = keys.quantity("source.bandwidth", "Hz", 1e6, 100e9);
  const std::optional<double> reflection = keys.quantity("source.reflection", "", -0.5, 0.5),
                              delay_s = keys.quantity("source.reflection_delay", "s", 0, 2e-6);
  if (delay_s && !reflection)
    keys.refuse("source.reflection_delay", "needs an echo; set source.reflection too, as in 0.1");
  cable.reflection = reflection.value_or(0);
  cable.reflection_delay_s = delay_s.value_or(cable.reflection_delay_s);
  cable.skew_s = keys.quantity("source.skew", "s", 0, 1e-6).value_or(0);
  cable.noise_v = keys.quantity("source.noise", "V", 0, 1).value_or(0);
  return cable;
}

void read_card(key_table& keys, plan& result, const video_timing& timing) {
  rgb_source::parameters& source = result.source;
  source.amplitude_v =
      keys.quantity("source.amplitude", "V", 1e-3, 10).value_or(source.amplitude_v);
  source.offset_v = keys.quantity("source.offset", "V", -10, 10).value_or(0);
  source.edge_s = keys.quantity("source.edge", "s", 0, 1e-6).value_or(source.edge_s);
  source.ac_coupled =
      keys.choice<bool>("source.coupling", {{"ac", true}, {"dc", false}}).value_or(true);
  source.ypbpr =
      keys.choice<bool>("source.signal", {{"rgb", false}, {"ypbpr", true}}).value_or(false);
  if (source.ypbpr && !data_of(result.chip.part).has_b_register_bits) {
    keys.refuse("source.signal", fmt::format("the {} cannot clamp Pb and Pr at mid-scale, as it "
                                             "has no offset bit 8; choose the tda8752b, or rgb",
                                             data_of(result.chip.part).name));
  }
  read_sync(keys, source);
  source.cable = read_cable(keys);
  for (key_table& entry : keys.tables("source.faults"))
    source.sync_faults.push_back(read_fault(entry, timing));
}

}  // namespace

std::vector<mode_choice> read_source(key_table& keys, plan& result) {
  std::vector<mode_choice> modes = read_mode(keys);
  constexpr double blanking_v = 2.2, sync_depth_v = 0.3;
  result.recorded =
      read_recording(keys,
                     modes.empty() ? std::vector(other_modes().begin() + 1, other_modes().end())
                                   : std::vector{modes[0].timing},
                     {blanking_v, sync_depth_v});
  if (const auto& tape = result.recorded.tape) {
    // The gain leaves room for a subcarrier's peaks.
    result.source.amplitude_v = std::clamp(1.01 * tape->peak_v(), result.source.amplitude_v, 1.15);
    return {{"source.recording", tape->lines()->timing()}};
  }
  if (modes.empty()) modes.push_back({"source.mode", mode_named("1024x768@75")});
  if (const auto next = keys.text("source.next_mode"))
    modes.push_back(
        {"source.next_mode", keys.blame("source.next_mode", [&] { return mode_named(*next); })});
  read_card(keys, result, modes.front().timing);
  return modes;
}

}  // namespace afesim::tda8752
