#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "testbenches/regress/cases.hpp"

namespace afesim::regress {

/// Runs the cases and fills in their results. Its destructor ends whatever is still running.
class runner {
 public:
  virtual ~runner() = default;

  /// Does not block. Returns the cases that have ended since the last call.
  virtual std::vector<const test_case*> poll() = 0;
  /// Ends the cases that are running, and starts no more. All of those count as interrupted.
  virtual void stop() = 0;
  virtual bool is_done() const = 0;
  /// The scheduler's job id, once the job is submitted.
  virtual std::string job_id() const { return {}; }
};

struct run_plan {
  std::string program;
  std::filesystem::path out;
  unsigned jobs = 1;     ///< cases at a time; on Slurm, shards
  double timeout_s = 0;  ///< for each case
};

std::unique_ptr<runner> run_here(std::vector<test_case>& cases, const run_plan& plan);

inline constexpr const char* slurm_folder = "slurm";

struct job_array {
  std::vector<std::string> operands;  ///< each task finds its cases from these
  std::vector<std::string> assignments;
  std::vector<std::string> sbatch_options;
};

/// Submits a task for each shard that has a case. poll() throws input_error if sbatch refuses.
std::unique_ptr<runner> run_on_slurm(std::vector<test_case>& cases, const run_plan& plan,
                                     const job_array& job);

}  // namespace afesim::regress
