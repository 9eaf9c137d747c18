#include <algorithm>

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/run_design.hpp"
#include "testbenches/cli/simulation.hpp"
#include "testbenches/regress/sweep.hpp"

namespace afesim::cli {

namespace {

bool ends_in(const std::filesystem::path& file, std::initializer_list<std::string_view> endings) {
  return std::count(endings.begin(), endings.end(), lower_case(file.extension().string())) != 0;
}

void override_text(key_table& keys, const std::string& option, const std::string& key,
                   const std::string& text) {
  setting value;
  value.place = option;
  value.key = key;
  value.text = text;
  value.is_override = true;
  keys.add(value);
}

/// A name that the pin level knows may be missing at the stream level, so a refusal says why.
tracer* start_trace(simulation& session, testbench& bench, const key_table& keys,
                    const trace_options& tracing, run_level level) {
  try {
    return session.start_trace(keys, tracing, [&](tracer& to) { bench.add_signals(to); });
  } catch (const input_error& fault) {
    if (level != run_level::stream || !tracing.enabled) throw;
    throw input_error(fmt::format(
        "{} (only run.level=pin has the signals that move with the pixels)", fault.what()));
  }
}

key_table read_scenario(const arguments& given, const std::string& operand) {
  if (ends_in(operand, {".vcd", ".fst", ".gz", ".csv", ".raw"}))
    throw input_error(operand +
                      ": a dump is no scenario; use 'afesim replay', or for recorded video --set "
                      "source.recording=FILE");
  if (ends_in(operand, {".wav", ".flac", ".u8", ".s8", ".u16", ".s16", ".f32", ".tbc"}))
    throw input_error(operand + ": a recording is no scenario; use --set source.recording=FILE");
  // The formats that cannot be read are here too, so that the picture reader says so.
  const bool is_picture = ends_in(operand, {".png", ".jpg", ".jpeg", ".bmp", ".gif", ".pbm", ".pgm",
                                            ".pnm", ".ppm", ".tif", ".tiff", ".webp"});
  key_table keys = load_scenario(is_picture ? "demo" : operand);
  if (is_picture) override_text(keys, "", "source.image", operand);
  if (const auto part_name = given.value("chip"))
    override_text(keys, "--chip", "chip.part", *part_name);
  for (const std::string& assignment : given.all("set")) apply_override(keys, assignment);
  regress::settle_sweep(keys, operand);
  return keys;
}

}  // namespace

int run(const std::vector<std::string>& words) {
  const arguments given(
      {"run",
       "[SCENARIO.toml | NAME | PICTURE] [--set KEY=VALUE]... [--out DIR]",
       "Runs a scenario file or a built-in scenario; 'demo' unless one is given.\n"
       "Given a PNG, JPEG, BMP or PNM, it runs the demo with that picture.",
       {{"chip", "PART", "the same as --set chip.part=PART"}, set_option, out_option},
       0,
       1},
      words);
  const std::string operand =
      with_example_found(given.operands().empty() ? "demo" : given.operands().front());
  key_table keys = read_scenario(given, operand);
  std::vector<std::filesystem::path> inputs = input_files(keys);
  inputs.insert(inputs.end(), given.operands().begin(), given.operands().end());
  if (keys.has_section("rtl")) {
    const bool is_file = std::filesystem::is_regular_file(operand) && ends_in(operand, {".toml"});
    return run_design(keys, is_file ? std::filesystem::path(operand).parent_path() : "",
                      out_folder_in(given), inputs);
  }
  const part& chosen = part_in(keys);
  const auto [options, expected, tracing, limit_s] = read_run_request(keys, chosen);
  simulation session(given, keys, chosen, inputs);
  const std::unique_ptr<testbench> bench = chosen.make_testbench(keys, options);
  tracer* trace = start_trace(session, *bench, keys, tracing, options.level);
  if (trace != nullptr && !tracing.from_s && !tracing.to_s) bench->choose_window(*trace, {});
  refuse_a_longer_run(*bench, keys, limit_s);
  session.run([&] { return sc_core::sc_time_stamp().to_seconds() / bench->expected_end_s(); },
              limit_s);
  return session.conclude(bench->finish(), expected, options);
}

}  // namespace afesim::cli
