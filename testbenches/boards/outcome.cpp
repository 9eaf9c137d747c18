#include "testbenches/boards/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/measure/characteristic.hpp"

namespace afesim {

namespace {

using json = nlohmann::ordered_json;
constexpr int report_format = 1;

void judge_violations(outcome& result, const expectations& expected) {
  std::set<std::string> seen;
  for (const violation& each : result.violations) seen.insert(each.id);
  if (expected.violation_kinds && seen.size() != *expected.violation_kinds) {
    result.failures.push_back(fmt::format("expected {} kinds of violation, but saw {}",
                                          *expected.violation_kinds, seen.size()));
  }
  if (!expected.violation_ids) return;
  const std::set<std::string> wanted(expected.violation_ids->begin(),
                                     expected.violation_ids->end());
  for (const std::string& id : seen) {
    if (wanted.count(id) == 0) result.failures.push_back("did not expect the violation " + id);
  }
  for (const std::string& id : wanted) {
    if (seen.count(id) == 0) result.failures.push_back("expected the violation " + id);
  }
}

json to_json(const outcome::register_list& registers) {
  json object = json::object();
  for (const auto& [name, value] : registers) object[name] = value;
  return object;
}

template <class T>
json to_json(const T& value) {
  return value;
}

std::string register_rows(const outcome::register_list& registers) {
  constexpr std::size_t per_row = 5;
  std::string text;
  for (std::size_t i = 0; i < registers.size(); ++i) {
    if (i != 0) text += i % per_row == 0 ? "\n" : "  ";
    text += registers[i].first + "=" + hex_text(registers[i].second);
  }
  return text;
}

}  // namespace

void describe_corner(outcome& result, corner_mode corner, std::uint64_t seed, double error_lsb) {
  if (corner == corner_mode::ideal) return;
  result.corner_error_lsb = static_cast<unsigned>(std::ceil(error_lsb));
  result.facts.emplace_back("corner", std::string(name_of(corner)));
  result.facts.emplace_back("corner_error_lsb", std::uint64_t{result.corner_error_lsb});
  result.summary.emplace_back(
      "corner", fmt::format("{}, seed {}; its errors explain up to {} LSB", name_of(corner), seed,
                            result.corner_error_lsb));
}

void judge(outcome& result, const expectations& expected) {
  if (!result.locked && expected.locked) {
    result.failures.emplace_back("expect.locked is set, but this run has no loop that locks");
  } else if (result.locked && (expected.locked || expected.locks_by_default) &&
             *result.locked != expected.locked.value_or(true)) {
    result.failures.push_back("the " + result.loop_name +
                              (*result.locked ? " locked, which was not expected"
                                              : " did not lock, or did not stay locked"));
  }
  if (const auto& error = result.max_error_lsb) {
    const unsigned allowed = expected.max_error_lsb.value_or(*error) +
                             (expected.adds_corner_error ? result.corner_error_lsb : 0);
    if (*error > allowed) {
      result.failures.push_back(
          fmt::format("the largest error is {} LSB, but at most {} was expected", *error, allowed));
    }
    if (*error < expected.min_error_lsb.value_or(*error)) {
      result.failures.push_back(
          fmt::format("the largest error is {} LSB, but at least {} was expected", *error,
                      *expected.min_error_lsb));
    }
  }
  if (expected.golden) expected.golden->judge(result);
  judge_violations(result, expected);
}

std::string report_json(const outcome& result) {
  json report{{"format", report_format},
              {"passed", result.passed()},
              {"interrupted", result.interrupted},
              {"failures", result.failures},
              {"clocks", result.clocks}};
  if (result.max_error_lsb) report["max_error_lsb"] = *result.max_error_lsb;
  if (result.locked) report["locked"] = *result.locked;
  for (const auto& [name, value] : result.facts) {
    report[name] = std::visit([](const auto& held) { return to_json(held); }, value);
  }
  report["registers"] = to_json(result.registers);
  report["violations"] = json::array();
  for (const violation& each : result.violations) {
    report["violations"].push_back({{"id", each.id},
                                    {"time_s", each.time_s},
                                    {"count", each.count},
                                    {"message", each.message}});
  }
  // A file's name need not be valid UTF-8.
  return report.dump(2, ' ', false, json::error_handler_t::replace) + "\n";
}

std::string summary_text(const outcome& result) {
  std::string text;
  const auto row = [&](std::string label, const std::string& lines) {
    for (const std::string& line : split(lines, "\n")) {
      text += fmt::format("{:<11} {}\n", std::exchange(label, ""), line);
    }
  };
  for (const auto& [label, lines] : result.summary) row(label, lines);
  row("registers", register_rows(result.registers));
  std::string violations = result.violations.empty() ? "none" : "";
  for (const violation& each : result.violations) {
    violations += fmt::format("{} ({}x, first at {})\n{}\n", each.id, each.count,
                              quantity_text(each.time_s, "s"), each.message);
  }
  row("violations", violations);
  const std::string mark = result.interrupted ? "INTERRUPTED: " : "FAILED: ";
  row("result", result.passed() ? "passed" : mark + joined(result.failures, "\nFAILED: "));
  return text;
}

}  // namespace afesim
