#include "testbenches/cli/simulation.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "models/blocks/checker.hpp"
#include "models/blocks/quantity_text.hpp"
#include "stimuli/src/files.hpp"
#include "stimuli/src/text.hpp"
#include "testbenches/cli/commands.hpp"

namespace afesim::cli {

namespace {

namespace fs = std::filesystem;
constexpr const char* capture_file = "capture.png";
constexpr const char* waves_file = "waves.vcd";
constexpr const char* report_file = "report.json";
constexpr std::array output_files{capture_file, waves_file, report_file};

// The summary lists the violations, so the kernel need not print them; a fatal one ends the run.
void handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (std::string_view(report.get_msg_type()).rfind("/afesim/", 0) == 0) {
    const bool stoppable = sc_core::sc_get_status() == sc_core::SC_RUNNING;
    if (report.get_severity() >= sc_core::SC_ERROR && stoppable) sc_core::sc_stop();
  } else if (report.get_severity() >= sc_core::SC_ERROR) {
    sc_core::sc_report_handler::default_handler(report, actions);
  }
}

}  // namespace

simulation::simulation(const arguments& given, const std::vector<fs::path>& inputs)
    : folder_(given.value("out").value_or("afesim-out")) {
  sc_core::sc_report_handler::set_handler(handle_report);
  for (const fs::path& input : inputs) {
    for (const char* name : output_files) {
      std::error_code missing;
      if (!fs::equivalent(input, folder_ / name, missing)) continue;
      throw input_error(
          input.string() +
          ": the results would overwrite this input; choose another folder with --out");
    }
  }
}

tracer* simulation::start_trace(const key_table& keys, const trace_options& options,
                                const std::function<void(tracer&)>& add_signals) {
  if (!options.enabled) return nullptr;
  trace_.emplace("trace", folder_ / waves_file);
  add_signals(*trace_);
  if (!options.signals.empty())
    keys.blame("trace.signals", [&] { trace_->keep_only(options.signals); });
  trace_->set_window({"*"}, options.from_s.value_or(0), options.to_s.value_or(unlimited));
  trace_from_s_ = options.from_s;
  return &*trace_;
}

void simulation::run() {
  std::error_code fault;
  fs::create_directories(folder_, fault);
  // An earlier run's files must not pass for this one's.
  for (const char* name : output_files) {
    if (!fault && fs::is_regular_file(fs::symlink_status(folder_ / name)))
      fs::remove(folder_ / name, fault);
  }
  if (fault) {
    throw input_error(fmt::format("{}: cannot write there: {}; choose another folder with --out",
                                  folder_.string(), fault.message()));
  }
  sc_core::sc_start();
  if (trace_) trace_->close();
}

int simulation::conclude(outcome result, const expectations& expected,
                         const common_options& options) {
  const double simulated_s = sc_core::sc_time_stamp().to_seconds();
  for (const violation& each : result.violations) {
    if (std::count(options.checks.fatal.begin(), options.checks.fatal.end(), each.id) != 0) {
      result.failures.push_back("stopped by " + each.id + ", which is fatal");
    }
  }
  judge(result, expected);
  result.facts.insert(result.facts.begin(), {{"part", options.part}, {"simulated_s", simulated_s}});
  result.summary.insert(result.summary.begin(),
                        {"chip", fmt::format("{}, {} clocks in {}", options.part, result.clocks,
                                             quantity_text(simulated_s, "s", 4))});
  if (trace_from_s_ > simulated_s) {
    result.summary.emplace_back("trace", "empty: the run ended before trace.from");
  }

  std::vector<std::string> written;
  const auto output = [&](const char* name) {
    written.push_back((folder_ / name).string());
    return folder_ / name;
  };
  if (result.capture) write_png(*result.capture, output(capture_file));
  if (trace_) output(waves_file);
  write_file(output(report_file), report_json(result));
  fmt::print("{}{:<11} {}\n", summary_text(result), "wrote", joined(written));
  return result.passed() ? done : expectation_failed;
}

}  // namespace afesim::cli
