#include "testbenches/cli/simulation.hpp"

#include <fmt/core.h>

#include "testbenches/cli/commands.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::cli {

void refuse_a_longer_run(const testbench& bench, const key_table& keys, double limit_s) {
  if (bench.expected_end_s() <= limit_s) return;
  keys.refuse(
      "run.time_limit",
      fmt::format("is {}, but this run needs about {}; raise it, or lower run.frames",
                  quantity_text(limit_s, "s"), quantity_text(bench.expected_end_s(), "s", 3)));
}

simulation::simulation(const arguments& given, key_table& keys, const part& chosen,
                       const std::vector<std::filesystem::path>& inputs)
    : run_folder(out_folder_in(given), keys, chosen, inputs) {
  take_reports();
}

void simulation::run(const progress_gauge& gauge, double limit_s) {
  defer_interrupts();
  prepare();
  end_ = run_kernel(limit_s, gauge);
  close_trace();
}

int simulation::conclude(outcome result, const expectations& expected,
                         const common_options& options) {
  const std::optional<std::string> cut_short = why_cut_short(end_, result);
  const conclusion end = run_folder::conclude(std::move(result), expected, options, cut_short);
  fmt::print("{}", end.summary);
  if (end.refusal) throw input_error(*end.refusal);
  return end.passed ? done : expectation_failed;
}

}  // namespace afesim::cli
