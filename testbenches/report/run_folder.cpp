#include "testbenches/report/run_folder.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/run_files.hpp"
#include "testbenches/diagrams/diagram_file.hpp"
#include "testbenches/report/report_diagrams.hpp"
#include "testbenches/report/report_page.hpp"
#include "testbenches/report/run_report.hpp"
#include "testbenches/trace/gtkwave_save.hpp"
#include "testbenches/trace/tracer_contents.hpp"

namespace afesim {

namespace {

namespace fs = std::filesystem;

// The kernel's report handler is a plain function.
run_folder* report_taker = nullptr;

void handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (starts_with(report.get_msg_type(), "/afesim/")) {
    if (report_taker != nullptr) report_taker->note_violation();
    const bool stoppable =
        (sc_core::sc_get_status() & (sc_core::SC_RUNNING | sc_core::SC_PAUSED)) != 0;
    if (report.get_severity() >= sc_core::SC_ERROR && stoppable) sc_core::sc_stop();
  } else if (report.get_severity() >= sc_core::SC_ERROR) {
    sc_core::sc_report_handler::default_handler(report, actions);
  }
}

}  // namespace

std::optional<std::string> why_cut_short(run_end end, outcome& result) {
  const std::string now = quantity_text(sc_core::sc_time_stamp().to_seconds(), "s", 4);
  result.interrupted = end == run_end::interrupted;
  if (end == run_end::finished) return {};
  return result.interrupted ? "the run was interrupted at " + now
                            : "the run had not ended at " + now + "; raise run.time_limit";
}

run_folder::run_folder(output_folder folder, key_table& keys, const part& chosen,
                       const std::vector<fs::path>& inputs)
    : folder_(std::move(folder)),
      part_name_(chosen.name),
      sheet_(sheet_of(chosen.name)),
      diagrams_(read_scenario_diagrams(keys, {run_files::all.begin(), run_files::all.end()})) {
  folder_.protect(inputs, output_names());
}

run_folder::~run_folder() {
  if (report_taker == this) report_taker = nullptr;
}

void run_folder::take_reports() {
  report_taker = this;
  sc_core::sc_report_handler::set_handler(handle_report);
}

std::vector<std::string> run_folder::output_names() const {
  std::vector<std::string> names(run_files::all.begin(), run_files::all.end());
  for (const scenario_diagram& each : diagrams_) names.push_back(each.file);
  return names;
}

tracer* run_folder::start_trace(const key_table& keys, const trace_options& options,
                                const std::function<void(tracer&)>& add_signals) {
  writes_waves_ = options.enabled;
  waves_name_ = options.is_fst ? run_files::fst_waves : run_files::waves;
  trace_.emplace("trace", writes_waves_ ? folder_ / waves_name_ : fs::path());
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

void run_folder::close_trace() {
  if (report_taker == this) report_taker = nullptr;
  first_view_s_ = tracer_contents{*trace_}.fullest_window_s();
  trace_->close();
}

run_folder::conclusion run_folder::conclude(outcome result, const expectations& expected,
                                            const common_options& options,
                                            const std::optional<std::string>& cut_short) {
  const double simulated_s = sc_core::sc_time_stamp().to_seconds();
  if (cut_short) {
    result.failures = {*cut_short};
  } else {
    note_fatal_violations(result, options.checks);
    judge(result, expected);
  }
  result.facts.insert(result.facts.begin(),
                      {{"part", options.part},
                       {"level", std::string(options.level == run_level::pin ? "pin" : "stream")},
                       {"simulated_s", simulated_s}});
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
      drawn.push_back(each.draw(folder_ / waves_name_, sheet_));
      write_diagram(drawn.back(), output(each.file));
    } catch (const input_error& fault) {
      result.failures.emplace_back(fault.what());
      if (!refusal && !cut_short) refusal = fault.what();
    }
  }
  report_page page(result, sheet_, *recorder_, simulated_s);
  for (const diagram& content : drawn) page.add_diagram(content);
  if (result.capture) write_file(output(run_files::capture), page.capture_png());
  if (!page.viewable_png().empty()) write_file(output(run_files::viewable), page.viewable_png());
  if (writes_waves_) {
    const auto dump = open_dump(output(waves_name_));
    write_file(output(run_files::view),
               gtkwave_save(*dump, waves_name_, first_view_s_.first, first_view_s_.second));
  }
  for (const std::string& name : other_outputs_) output(name);
  write_file(output(run_files::page), page.html());
  // It comes last, so that where it is, all the others are whole.
  write_file(output(run_files::report), report_json(result));
  return {result.passed(),
          fmt::format("{}{:<11} {}\n", summary_text(result), "wrote", joined(written)), refusal};
}

}  // namespace afesim
