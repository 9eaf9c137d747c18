#include "testbenches/regress/summary.hpp"

#include <algorithm>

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
  for (const test_case& each : all.cases) {
    if (!each.result.is_at_fault()) continue;
    text += "\n" + text_row(verdict_label(each.result.kind), each.name());
    for (const std::string& failure : each.result.failures) text += text_row("", failure);
    text += text_row("repeat", all.command_for(each));
  }
  const char* result = all.interrupted ? "INTERRUPTED" : all.passed() ? "passed" : "FAILED";
  return text + "\n" + text_row("cases", fmt::format("{} in {:.1f} s", all.tally(), all.wall_s)) +
         text_row("result", result);
}

}  // namespace afesim::regress
