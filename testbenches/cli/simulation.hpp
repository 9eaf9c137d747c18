#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "afesim/tracer.hpp"

#include "testbenches/boards/outcome.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/kernel_loop.hpp"
#include "testbenches/cli/output_folder.hpp"
#include "testbenches/cli/scenario_diagrams.hpp"
#include "testbenches/report/recorder.hpp"

namespace afesim::cli {

inline constexpr option set_option{"set", "KEY=VALUE", "override a scenario key", true};

/// Above the largest run.time_limit, and below the overflow of sc_time at 1 fs resolution.
inline constexpr double longest_run_s = 9000;

/// What `run` and `replay` share: the trace, the kernel's run, and the output folder.
class simulation {
 public:
  /// Reads the scenario's diagrams. Throws input_error if an output would replace one of `inputs`.
  simulation(const arguments& given, key_table& keys, const part& chosen,
             const std::vector<std::filesystem::path>& inputs);

  /// Returns null if the scenario turns tracing off.
  tracer* start_trace(const key_table& keys, const trace_options& options,
                      const std::function<void(tracer&)>& add_signals);
  /// Runs until something calls sc_stop(), or until Ctrl-C or the limit of simulated time.
  void run(const progress_gauge& gauge = {}, double limit_s = longest_run_s);
  /// Checks the expectations, writes the reports, prints the summary, and returns the exit status.
  int conclude(outcome result, const expectations& expected, const common_options& options);

 private:
  std::vector<std::string> output_names() const;
  void pass_judgement(outcome& result, const expectations& expected,
                      const common_options& options) const;

  output_folder folder_;
  std::string part_name_;
  chip_sheet sheet_;
  std::vector<scenario_diagram> diagrams_;
  std::optional<tracer> trace_;
  std::optional<recorder> recorder_;
  bool writes_waves_ = false;
  run_end end_ = run_end::finished;
  std::pair<double, double> first_view_s_;
  std::optional<double> trace_from_s_;
};

}  // namespace afesim::cli
