#include "testbenches/regress/summary.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/markup.hpp"
#include "testbenches/regress/shell_words.hpp"

namespace afesim::regress {

namespace {

std::string verdict_label(verdict kind) {
  return kind == verdict::passed ? verdict_text(kind) : upper_case(verdict_text(kind));
}

}  // namespace

std::size_t summary::count(verdict kind) const {
  const auto has_verdict = [kind](const test_case& each) { return each.result.kind == kind; };
  return static_cast<std::size_t>(std::count_if(cases.begin(), cases.end(), has_verdict));
}

std::string summary::tally() const {
  std::vector<std::string> parts;
  for (const verdict kind : verdicts) {
    if (count(kind) == 0 && kind != verdict::passed) continue;
    parts.push_back(fmt::format("{} {}{}", count(kind), verdict_text(kind),
                                kind == verdict::error && count(kind) > 1 ? "s" : ""));
  }
  return joined(parts);
}

std::vector<std::pair<std::string, std::vector<const test_case*>>> summary::faults_by_cause()
    const {
  std::map<std::string, std::vector<const test_case*>> by_id;
  for (const test_case& each : cases) {
    const std::vector<cause>& causes = each.result.causes;
    if (each.result.is_at_fault()) by_id[causes.empty() ? "" : causes.front().id].push_back(&each);
  }
  std::vector<std::pair<std::string, std::vector<const test_case*>>> groups(by_id.begin(),
                                                                            by_id.end());
  const auto rank = [](const auto& group) { return group.first.empty() ? 0 : group.second.size(); };
  std::stable_sort(groups.begin(), groups.end(),
                   [&](const auto& one, const auto& other) { return rank(one) > rank(other); });
  return groups;
}

std::string group_title(const std::string& cause_id, std::size_t cases) {
  return fmt::format("{}, in {} case{}", cause_id.empty() ? "none found" : cause_id, cases,
                     cases == 1 ? "" : "s");
}

std::string summary::command_for(const test_case& subject) const {
  return shell_words({program}) + " " + shell_words(subject.arguments);
}

std::string text_row(const std::string& label, const std::string& text) {
  return fmt::format("{:<11} {}\n", label, printable(text));
}

std::string verdict_text(verdict kind) {
  return replaced(name_of(kind), "_", " ");
}

std::string case_text(const test_case& subject) {
  return text_row(verdict_label(subject.result.kind),
                  fmt::format("{} ({:.1f} s)", subject.name(), subject.result.wall_s));
}

std::string summary_text(const summary& all) {
  std::string text;
  const auto groups = all.faults_by_cause();
  for (const auto& [id, members] : groups) {
    if (!id.empty() || groups.size() > 1)
      text += "\n" + text_row("cause", group_title(id, members.size()));
    for (const test_case* each : members) {
      text += "\n" + text_row(verdict_label(each->result.kind), each->name());
      for (const std::string& reason : each->result.reasons()) text += text_row("", reason);
      text += text_row("repeat", all.command_for(*each));
    }
  }
  const char* result = all.interrupted ? "INTERRUPTED" : all.passed() ? "passed" : "FAILED";
  return text + "\n" + text_row("cases", fmt::format("{} in {:.1f} s", all.tally(), all.wall_s)) +
         text_row("result", result);
}

}  // namespace afesim::regress
