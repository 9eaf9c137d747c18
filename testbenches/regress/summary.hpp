#pragma once

// A regression's results as text, JUnit XML and HTML.

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "testbenches/regress/cases.hpp"

namespace afesim::regress {

struct summary {
  const std::vector<test_case>& cases;
  std::string program;  ///< as the user called it
  double wall_s = 0;
  bool interrupted = false;

  std::size_t count(verdict kind) const;
  bool passed() const { return !interrupted && count(verdict::passed) == cases.size(); }
  /// "18 passed, 1 failed, 1 timed out"
  std::string tally() const;
  /// The cases at fault, by their first cause: the commonest first, and last those without one,
  /// under an empty id.
  std::vector<std::pair<std::string, std::vector<const test_case*>>> faults_by_cause() const;
  /// The shell command that repeats the case from the same working folder.
  std::string command_for(const test_case& subject) const;
};

std::string text_row(const std::string& label, const std::string& text);
/// "timed out" for timed_out.
std::string verdict_text(verdict kind);
/// The line that is printed when a case ends.
std::string case_text(const test_case& subject);
/// "gain, in 2 cases"
std::string group_title(const std::string& cause_id, std::size_t cases);
/// Each failure with its reasons and its command, by cause, and then the verdict.
std::string summary_text(const summary& all);

std::string junit_xml(const summary& all);
std::string index_html(const summary& all);

}  // namespace afesim::regress
