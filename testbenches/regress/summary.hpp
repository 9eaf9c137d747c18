#pragma once

// A regression's results as text, JUnit XML and HTML.

#include <cstddef>
#include <string>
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
  /// The shell command that repeats the case from the same working folder.
  std::string command_for(const test_case& subject) const;
};

std::string text_row(const std::string& label, const std::string& text);
/// "timed out" for timed_out.
std::string verdict_text(verdict kind);
/// The line that is printed when a case ends.
std::string case_text(const test_case& subject);
/// Each failure with its causes and its command, and then the verdict.
std::string summary_text(const summary& all);

std::string junit_xml(const summary& all);
std::string index_html(const summary& all);

}  // namespace afesim::regress
