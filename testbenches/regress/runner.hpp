#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "testbenches/regress/cases.hpp"

namespace afesim::regress {

/// Gets the cases run, and gives each its result. It leaves nothing running behind it.
class runner {
 public:
  virtual ~runner() = default;

  /// Does not wait. Returns the cases that have ended since the last call.
  virtual std::vector<const test_case*> poll() = 0;
  /// Ends the cases that are running, and starts no more. All of those count as interrupted.
  virtual void stop() = 0;
  virtual bool is_done() const = 0;
  /// A few words for the progress bar.
  virtual std::string activity() const = 0;
};

/// Runs `jobs` cases at a time, each for no longer than `timeout_s`.
std::unique_ptr<runner> run_here(std::vector<test_case>& cases, const std::filesystem::path& out,
                                 unsigned jobs, double timeout_s);

inline constexpr const char* slurm_folder = "slurm";

struct job_array {
  unsigned shards = 1;
  std::vector<std::string> options;   ///< of `afesim regress`, the same for every task
  std::vector<std::string> operands;  ///< likewise
  std::vector<std::string> sbatch_options;
};

/// Submits a task for each shard that has a case. poll() throws input_error if sbatch refuses.
std::unique_ptr<runner> run_on_slurm(std::vector<test_case>& cases,
                                     const std::filesystem::path& out, const job_array& job);

}  // namespace afesim::regress
