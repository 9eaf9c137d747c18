#include <algorithm>
#include <array>

#include "stimuli/src/scenario.hpp"
#include "stimuli/src/text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/simulation.hpp"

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

key_table read_scenario(const arguments& given) {
  const std::string operand = given.operands().empty() ? "demo" : given.operands().front();
  if (ends_in(operand, {".vcd", ".gz", ".csv", ".raw"}))
    throw input_error(operand + ": a dump is no scenario; use 'afesim replay'");
  // The formats that cannot be read are here too, so that the picture reader says so.
  const bool is_picture = ends_in(operand, {".png", ".jpg", ".jpeg", ".bmp", ".gif", ".pbm", ".pgm",
                                            ".pnm", ".ppm", ".tif", ".tiff", ".webp"});
  key_table keys = load_scenario(is_picture ? "demo" : operand);
  if (is_picture) override_text(keys, "", "source.image", operand);
  if (const auto part_name = given.value("chip"))
    override_text(keys, "--chip", "chip.part", *part_name);
  for (const std::string& assignment : given.all("set")) apply_override(keys, assignment);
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
  key_table keys = read_scenario(given);
  const std::string part_name = keys.text("chip.part").value_or("tda8752b");
  const part& chosen = *keys.blame("chip.part", [&] { return &find_part(part_name); });

  keys.set_subject("the " + chosen.name);
  common_options options = read_common_options(keys, chosen);
  options.level =
      keys.choice<run_level>("run.level", {{"pin", run_level::pin}, {"stream", run_level::stream}})
          .value_or(options.level);
  options.frames = keys.count("run.frames", 1, 100'000).value_or(1);
  expectations expected = read_expectations(keys, chosen, true);
  expected.locked = expected.locked.value_or(true);
  options.tolerance_lsb = expected.max_error_lsb.value_or(1);
  const trace_options tracing = read_trace_options(keys);

  std::vector<std::filesystem::path> inputs(given.operands().begin(), given.operands().end());
  if (const auto image = keys.path("source.image")) inputs.push_back(*image);
  simulation session(given, keys, chosen, inputs);
  const std::unique_ptr<testbench> bench = chosen.make_testbench(keys, options);
  tracer* trace = session.start_trace(keys, tracing, [&](tracer& to) { bench->add_signals(to); });
  if (trace != nullptr && !tracing.from_s && !tracing.to_s) bench->choose_window(*trace);
  session.run();
  return session.conclude(bench->finish(), expected, options);
}

}  // namespace afesim::cli
