#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "testbenches/harness/harness.hpp"
#include "testbenches/harness/run_exchange.hpp"
#include "testbenches/report/run_folder.hpp"

namespace afesim::rtl {

/// A scenario's board with the user's design on it, and its output folder. `afesim run` builds one
/// to check the scenario, and the simulator builds the one that runs. It throws input_error.
class design_run {
 public:
  explicit design_run(run_order order);

  harness& logic() { return *logic_; }
  const testbench& bench() const { return *bench_; }
  double time_limit_s() const { return request_.time_limit_s; }

  /// Deletes an earlier run's files, and returns the path of the simulator's log.
  std::filesystem::path prepare_log() const;

  /// Adds a signal inside the design to the trace, unless it is a port. Call it before start().
  std::vector<traced_word*> add_inner_signal(const std::string& name, unsigned width);

  /// Call it just before the kernel starts.
  void start(const run_exchange& exchange);

  enum class ending { by_board, by_design, stalled };
  run_answer conclude(ending how);

 private:
  struct inner_word {
    traced_word word;
    std::string path;
    unsigned width = 0;
  };

  void watch(const run_exchange& exchange);
  std::optional<std::string> error_in_log() const;

  run_order order_;
  const part& chosen_;
  run_request request_;
  run_folder folder_;
  std::unique_ptr<harness> logic_;
  std::unique_ptr<testbench> bench_;
  std::deque<inner_word> inner_words_;
  run_end end_ = run_end::finished;
};

}  // namespace afesim::rtl
