#include "testbenches/hdl/picture_checker.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "testbenches/hdl/parameters.hpp"

namespace afesim::hdl {

namespace {

/// The chip's keys, and the checker's own over them.
key_table keys_for(const picture_checker::parameters& given, const chip_instance& chip) {
  key_table keys = chip.keys();
  const std::vector<std::string> of_chip = assignments_in(chip.given().set);
  for (const std::string& each : assignments_in(given.set)) {
    apply_override(keys, each, "SET");
    const std::string key = each.substr(0, each.find('='));
    keys.reject_unknown();
    if (starts_with(key, "expect.") || starts_with(key, "trace.") ||
        is_among(key, {"run.frames", "run.picture_latency", "diagram"}) ||
        std::count(of_chip.begin(), of_chip.end(), each) != 0) {
      continue;
    }
    keys.refuse(key, "belongs to the chip; give it in the SET of " + chip.given().path);
  }
  return keys;
}

run_request request_in(key_table& keys, const part& chosen) {
  run_request request = read_run_request(keys, chosen);
  request.options.level = run_level::pin;
  request.expected.expect_a_picture();
  return request;
}

std::vector<std::filesystem::path> inputs_of(key_table& keys, const chip_instance& chip) {
  std::vector<std::filesystem::path> inputs = input_files(keys);
  inputs.emplace_back(chip.given().scenario);
  return inputs;
}

}  // namespace

picture_checker::picture_checker(const sc_core::sc_module_name& name, const parameters& given,
                                 chip_instance& chip)
    : picture_bench(name, chip.source()->pixel_rate_signals()),
      chip_(chip),
      source_(*chip.source()),
      keys_(keys_for(given, chip)),
      request_(request_in(keys_, chip.chosen())),
      folder_({given.folder, "FOLDER"}, keys_, chip.chosen(), inputs_of(keys_, chip)) {
  bound_errors(request_.options, source_.noise_lsb());
  judge_.begin(source_.monitor(), rules_of(request_.options, source_.startup_limit_s()));
  const trace_options& tracing = request_.tracing;
  tracer* trace = folder_.start_trace(keys_, tracing, [this](tracer& to) { add_signals(to); });
  if (trace != nullptr && !tracing.from_s && !tracing.to_s) choose_window(*trace, {});
  folder_.prepare();
}

void picture_checker::add_signals(tracer& trace) {
  trace.add_chip(source_.chip().module(), "chip");
  source_.add_signals(trace);
}

outcome picture_checker::finish() {
  outcome result = source_.describe();
  if (const auto& unknown = chip_.inputs().unknown_inputs()) result.violations.push_back(*unknown);
  describe_judged(result);
  return result;
}

run_folder::conclusion picture_checker::conclude() {
  std::optional<std::string> cut_short;
  judge_.cut_short();
  if (!judge_.has_finished()) {
    cut_short =
        fmt::format("the simulation ended at {}, before the picture was judged; wait for `done`",
                    quantity_text(time_.now_s(), "s", 4));
    outcome fatal = source_.describe();
    note_fatal_violations(fatal, request_.options.checks);
    if (!fatal.passed()) cut_short = fatal.failures.front();
  }
  folder_.close_trace();
  return folder_.conclude(finish(), request_.expected, request_.options, cut_short);
}

}  // namespace afesim::hdl
