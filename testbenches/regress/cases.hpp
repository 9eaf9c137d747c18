#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "afesim/causes.hpp"

#include "testbenches/regress/sweep.hpp"

namespace afesim::regress {

enum class verdict { passed, failed, error, crashed, timed_out, lost, interrupted };
inline constexpr std::array verdicts{verdict::passed,     verdict::failed,    verdict::error,
                                     verdict::crashed,    verdict::timed_out, verdict::lost,
                                     verdict::interrupted};

inline const char* name_of(verdict kind) {
  constexpr std::array names{"passed",    "failed", "error",      "crashed",
                             "timed_out", "lost",   "interrupted"};
  return names.at(static_cast<std::size_t>(kind));
}

struct case_result {
  case_result() = default;
  case_result(verdict outcome, std::vector<std::string> reasons)
      : kind(outcome), failures(std::move(reasons)) {}

  verdict kind = verdict::interrupted;
  std::vector<std::string> failures{"the regression was interrupted"};
  double wall_s = 0;
  bool has_log = false;
  bool has_report = false;
  std::optional<unsigned> max_error_lsb;
  std::vector<std::string> violations;  ///< their ids
  std::vector<cause> causes;            ///< without their writes

  /// An interrupted case counts as neither passed nor failed.
  bool is_at_fault() const { return kind != verdict::passed && kind != verdict::interrupted; }
  /// The causes, and then the failures.
  std::vector<std::string> reasons() const {
    std::vector<std::string> all;
    all.reserve(causes.size() + failures.size());
    for (const cause& each : causes) all.push_back(each.id + ": " + each.message);
    all.insert(all.end(), failures.begin(), failures.end());
    return all;
  }
};

/// One run of one scenario.
struct test_case {
  std::string scenario;  ///< its path below the folder that all operands share, without .toml
  std::vector<swept_value> point;      ///< its values in the sweep
  std::string folder;                  ///< below the output folder; safe in a URL, and unique
  std::vector<std::string> arguments;  ///< of its `afesim run`
  std::uint64_t shard_key = 0;         ///< the scenario's checksum plus the sweep index
  case_result result;

  /// "phases[chip.seed=2,program.phase=8]"
  std::string name() const;
  /// Its shard, from 1 to `count`.
  unsigned shard(unsigned count) const { return static_cast<unsigned>(shard_key % count) + 1; }
};

inline constexpr const char* cases_folder = "cases";
inline constexpr const char* log_file = "log.txt";

struct case_list {
  std::vector<test_case> cases;            ///< sorted by scenario
  std::set<std::filesystem::path> inputs;  ///< every file that they read
};

/// An operand is a scenario's file, a folder to search, or a built-in scenario's name. A faulty
/// scenario is one case, whose run will name the fault. Throws input_error.
case_list find_cases(const std::vector<std::string>& operands,
                     const std::vector<std::string>& assignments);

}  // namespace afesim::regress
