#pragma once

// Helpers for tests that run programs and look at files.

#include <filesystem>
#include <string>
#include <vector>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

namespace afesim::test {

using Catch::Contains;
using json = nlohmann::json;
using words = std::vector<std::string>;

struct finished {
  int status = -1;
  std::string out;
  std::string err;
};

/// A scratch folder, which is also the working folder of the programs that it runs.
class sandbox {
 public:
  sandbox();
  sandbox(const sandbox&) = delete;
  sandbox& operator=(const sandbox&) = delete;
  ~sandbox();

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
  std::filesystem::path put(const std::string& name, const std::string& content) const;
  std::string get(const std::string& name) const;

  finished run(words command) const;
  finished afesim(words arguments) const;
  /// Runs afesim with a --set for each assignment, requires `status`, and returns its report.
  json report_of(words arguments, const words& assignments = {}, int status = 0) const;
  /// Runs afesim, requires that it succeeds, and returns the most memory that it held.
  long peak_kib_of(words arguments) const;
  /// Requires exit status 2 with one line on standard error, and returns that line.
  std::string refusal_of(const words& arguments) const;

 private:
  std::filesystem::path folder_;
};

/// False, and the test then counts as skipped, if an independent tool is not installed. In CI that
/// is a failure.
bool have_judge(const std::string& program);

/// A file of the source tree.
std::string project_file(const std::string& path);

/// The last part of each violation's id.
words rules_in_report(const json& report);
inline words causes_in_report(const json& report) {
  words ids;
  for (const json& each : report.at("causes")) ids.push_back(each.at("id"));
  return ids;
}
/// Throws if the report has none: as JSON, null is less than any number.
inline unsigned max_error_lsb(const json& report) {
  return report.at("max_error_lsb").get<unsigned>();
}

}  // namespace afesim::test
