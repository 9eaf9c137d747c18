#pragma once

#include <filesystem>
#include <vector>

#include "testbenches/cli/kernel_loop.hpp"
#include "testbenches/cli/out_option.hpp"
#include "testbenches/report/run_folder.hpp"

namespace afesim::cli {

inline constexpr option set_option{"set", "KEY=VALUE", "override a scenario key", true};

/// Above the largest run.time_limit, and below the overflow of sc_time at 1 fs resolution.
inline constexpr double longest_run_s = 9000;

/// Refuses at once a run that is bound to reach the limit.
void refuse_a_longer_run(const testbench& bench, const key_table& keys, double limit_s);

/// What `run` and `replay` share: the kernel's run, into an output folder.
class simulation : private run_folder {
 public:
  simulation(const arguments& given, key_table& keys, const part& chosen,
             const std::vector<std::filesystem::path>& inputs);

  using run_folder::start_trace;
  /// Runs until something calls sc_stop(), or until Ctrl-C or the limit of simulated time.
  void run(const progress_gauge& gauge = {}, double limit_s = longest_run_s);
  /// Checks the expectations, writes the reports, prints the summary, and returns the exit status.
  int conclude(outcome result, const expectations& expected, const common_options& options);

 private:
  run_end end_ = run_end::finished;
};

}  // namespace afesim::cli
