#include "testbenches/report/run_report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

using json = nlohmann::ordered_json;
constexpr int report_format = 1;

template <class T>
json to_json(const std::vector<std::pair<std::string, T>>& members) {
  json object = json::object();
  for (const auto& [name, value] : members) object[name] = value;
  return object;
}

template <class T>
json to_json(const T& value) {
  return value;
}

json cause_json(const cause& found) {
  json writes = json::array();
  for (const cause::write& each : found.writes) {
    writes.push_back({{"register", each.name}, {"value", each.value}});
    if (each.to_slave) writes.back()["chip"] = "slave";
  }
  return {
      {"id", found.id}, {"message", found.message}, {"time_s", found.time_s}, {"writes", writes}};
}

std::string summary_row(std::string label, const std::string& lines) {
  std::string text;
  for (const std::string& line : split(lines, "\n"))
    text += fmt::format("{:<11} {}\n", std::exchange(label, ""), line);
  return text;
}

/// A line for each sentence, and more for one that is too long for a terminal.
std::string wrapped(const std::string& sentences) {
  constexpr std::size_t width = 88;
  std::string text;
  std::size_t length = 0;
  for (const std::string& part : split(replaced(sentences, " = ", "\t"), " ")) {
    const std::string word = replaced(part, "\t", " = ");
    if (length != 0) {
      const bool breaks = text.back() == '.' || length + 1 + word.size() > width;
      text += breaks ? '\n' : ' ';
      length = breaks ? 0 : length + 1;
    }
    text += word;
    length += word.size();
  }
  return text;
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
  report["causes"] = json::array();
  for (const cause& each : result.causes) report["causes"].push_back(cause_json(each));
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

std::string causes_text(const std::vector<finding>& causes) {
  std::string text;
  for (const cause& each : causes)
    text += summary_row("cause", wrapped(each.id + ": " + each.message));
  return text;
}

std::string summary_text(const outcome& result) {
  std::string text = causes_text(result.causes);
  const auto row = [&](const std::string& label, const std::string& lines) {
    text += summary_row(label, lines);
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
  row("result", result.passed() ? result.verdict() : mark + joined(result.failures, "\nFAILED: "));
  return text;
}

}  // namespace afesim
