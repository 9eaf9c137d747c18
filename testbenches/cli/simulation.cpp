#include "testbenches/cli/simulation.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "models/blocks/checker.hpp"
#include "models/blocks/quantity_text.hpp"
#include "stimuli/src/files.hpp"
#include "stimuli/src/text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/report_diagrams.hpp"
#include "testbenches/cli/report_page.hpp"
#include "testbenches/waves/diagram_file.hpp"
#include "testbenches/waves/gtkwave_save.hpp"
#include "testbenches/waves/tracer_contents.hpp"

namespace afesim::cli {

namespace {

namespace fs = std::filesystem;
constexpr const char* capture_file = "capture.png";
constexpr const char* waves_file = "waves.vcd";
constexpr const char* report_file = "report.json";
constexpr const char* view_file = "waves.gtkw";
constexpr const char* page_file = "report.html";
constexpr std::array output_files{capture_file, waves_file, view_file, report_file, page_file};

// The kernel's report handler is a plain function.
recorder* running_recorder = nullptr;

// The summary lists the violations, so the kernel need not print them; a fatal one ends the run.
void handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (std::string_view(report.get_msg_type()).rfind("/afesim/", 0) == 0) {
    if (running_recorder != nullptr) running_recorder->keep_the_present();
    const bool stoppable = sc_core::sc_get_status() == sc_core::SC_RUNNING;
    if (report.get_severity() >= sc_core::SC_ERROR && stoppable) sc_core::sc_stop();
  } else if (report.get_severity() >= sc_core::SC_ERROR) {
    sc_core::sc_report_handler::default_handler(report, actions);
  }
}

}  // namespace

simulation::simulation(const arguments& given, key_table& keys, const part& chosen,
                       const std::vector<fs::path>& inputs)
    : folder_(given.value("out").value_or("afesim-out")),
      part_name_(chosen.name),
      sheet_(sheet_of(chosen.name)),
      diagrams_(read_scenario_diagrams(keys, {output_files.begin(), output_files.end()})) {
  sc_core::sc_report_handler::set_handler(handle_report);
  for (const fs::path& input : inputs) {
    for (const std::string& name : output_names()) {
      std::error_code missing;
      if (!fs::equivalent(input, folder_ / name, missing)) continue;
      throw input_error(
          input.string() +
          ": the results would overwrite this input; choose another folder with --out");
    }
  }
}

std::vector<std::string> simulation::output_names() const {
  std::vector<std::string> names(output_files.begin(), output_files.end());
  for (const scenario_diagram& each : diagrams_) names.push_back(each.file);
  return names;
}

tracer* simulation::start_trace(const key_table& keys, const trace_options& options,
                                const std::function<void(tracer&)>& add_signals) {
  writes_waves_ = options.enabled;
  trace_.emplace("trace", writes_waves_ ? folder_ / waves_file : fs::path());
  add_signals(*trace_);
  tracer_contents{*trace_}.name_part(part_name_);
  recorder_.emplace("recorder", tracer_contents{*trace_}.signals(), signals_to_record(sheet_));
  if (!writes_waves_) {
    if (!diagrams_.empty()) keys.refuse("trace.enabled", "a diagram needs the trace; turn it on");
    return nullptr;
  }
  if (!options.signals.empty())
    keys.blame("trace.signals", [&] { trace_->keep_only(options.signals); });
  trace_->set_window({"*"}, options.from_s.value_or(0), options.to_s.value_or(unlimited));
  trace_from_s_ = options.from_s;
  for (const scenario_diagram& each : diagrams_) each.check_against(*trace_);
  return &*trace_;
}

void simulation::run() {
  std::error_code fault;
  fs::create_directories(folder_, fault);
  // An earlier run's files must not pass for this one's.
  for (const std::string& name : output_names()) {
    if (!fault && fs::is_regular_file(fs::symlink_status(folder_ / name)))
      fs::remove(folder_ / name, fault);
  }
  if (fault) {
    throw input_error(fmt::format("{}: cannot write there: {}; choose another folder with --out",
                                  folder_.string(), fault.message()));
  }
  running_recorder = &*recorder_;
  sc_core::sc_start();
  running_recorder = nullptr;
  first_view_s_ = tracer_contents{*trace_}.fullest_window_s();
  trace_->close();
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
  const auto output = [&](const std::string& name) {
    written.push_back((folder_ / name).string());
    return folder_ / name;
  };
  // A diagram that cannot be drawn must not cost the run's other results.
  std::optional<std::string> refusal;
  std::vector<diagram> drawn;
  for (const scenario_diagram& each : diagrams_) {
    try {
      drawn.push_back(each.draw(folder_ / waves_file, sheet_));
      write_diagram(drawn.back(), output(each.file));
    } catch (const input_error& fault) {
      result.failures.emplace_back(fault.what());
      if (!refusal) refusal = fault.what();
    }
  }
  report_page page(result, sheet_, *recorder_, simulated_s);
  for (const diagram& content : drawn) page.add_diagram(content);
  if (result.capture) write_file(output(capture_file), page.capture_png());
  if (writes_waves_) {
    const auto dump = open_dump(output(waves_file));
    write_file(output(view_file),
               gtkwave_save(*dump, waves_file, first_view_s_.first, first_view_s_.second));
  }
  write_file(output(report_file), report_json(result));

  write_file(output(page_file), page.html());
  fmt::print("{}{:<11} {}\n", summary_text(result), "wrote", joined(written));
  if (refusal) throw input_error(*refusal);
  return result.passed() ? done : expectation_failed;
}

}  // namespace afesim::cli
