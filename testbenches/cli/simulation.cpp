#include "testbenches/cli/simulation.hpp"

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::cli {

namespace {

// The kernel's report handler is a plain function.
run_folder* running = nullptr;

// The summary lists the violations, so the kernel need not print them; a fatal one ends the run.
void handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (std::string_view(report.get_msg_type()).rfind("/afesim/", 0) == 0) {
    if (running != nullptr) running->note_violation();
    const bool stoppable = sc_core::sc_get_status() == sc_core::SC_RUNNING;
    if (report.get_severity() >= sc_core::SC_ERROR && stoppable) sc_core::sc_stop();
  } else if (report.get_severity() >= sc_core::SC_ERROR) {
    sc_core::sc_report_handler::default_handler(report, actions);
  }
}

}  // namespace

simulation::simulation(const arguments& given, key_table& keys, const part& chosen,
                       const std::vector<std::filesystem::path>& inputs)
    : run_folder(out_folder_in(given), keys, chosen, inputs) {
  sc_core::sc_report_handler::set_handler(handle_report);
}

void simulation::run(const progress_gauge& gauge, double limit_s) {
  defer_interrupts();
  prepare();
  running = this;
  end_ = run_kernel(limit_s, gauge);
  running = nullptr;
  close_trace();
}

int simulation::conclude(outcome result, const expectations& expected,
                         const common_options& options) {
  const std::string now = quantity_text(sc_core::sc_time_stamp().to_seconds(), "s", 4);
  std::optional<std::string> cut_short;
  result.interrupted = end_ == run_end::interrupted;
  if (result.interrupted) cut_short = "the run was interrupted at " + now;
  if (end_ == run_end::time_limit)
    cut_short = "the run had not ended at " + now + "; raise run.time_limit";

  const conclusion end = run_folder::conclude(std::move(result), expected, options, cut_short);
  fmt::print("{}", end.summary);
  if (end.refusal) throw input_error(*end.refusal);
  return end.passed ? done : expectation_failed;
}

}  // namespace afesim::cli
