// JUnit XML has no standard. These are the elements that Ant wrote, and that CI servers read.

#include <algorithm>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/markup.hpp"
#include "testbenches/regress/summary.hpp"

namespace afesim::regress {

namespace {

using case_iterator = std::vector<test_case>::const_iterator;

/// A case that did not finish is an error and not "skipped", which a CI server would show as green.
std::string totals(case_iterator first, case_iterator end) {
  std::size_t failures = 0;
  std::size_t errors = 0;
  double wall_s = 0;
  for (auto each = first; each != end; ++each) {
    failures += each->result.kind == verdict::failed ? 1 : 0;
    errors += each->result.kind > verdict::failed ? 1 : 0;
    wall_s += each->result.wall_s;
  }
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", end - first, failures,
                     errors, wall_s);
}

std::string case_element(const summary& all, const test_case& subject) {
  const case_result& result = subject.result;
  const std::string start =
      fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")",
                  escaped(subject.scenario), escaped(subject.name()), result.wall_s);
  if (result.kind == verdict::passed) return start + "/>\n";
  std::string details;
  for (const std::string& failure : result.reasons()) details += escaped(failure) + "\n";
  return fmt::format(
      "{0}>\n      <{1} type=\"{2}\" message=\"{3}\">{4}repeat: {5}</{1}>\n    </testcase>\n",
      start, result.kind == verdict::failed ? "failure" : "error", name_of(result.kind),
      escaped(joined(result.reasons(), "; ")), details, escaped(all.command_for(subject)));
}

}  // namespace

std::string junit_xml(const summary& all) {
  std::string text =
      fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"afesim\" {}>\n",
                  totals(all.cases.begin(), all.cases.end()));
  for (auto next = all.cases.begin(); next != all.cases.end();) {
    const auto end = std::find_if(next, all.cases.end(), [&](const test_case& each) {
      return each.scenario != next->scenario;
    });
    text +=
        fmt::format("  <testsuite name=\"{}\" {}>\n", escaped(next->scenario), totals(next, end));
    for (; next != end; ++next) text += case_element(all, *next);
    text += "  </testsuite>\n";
  }
  return text + "</testsuites>\n";
}

}  // namespace afesim::regress
