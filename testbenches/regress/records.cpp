#include "testbenches/regress/records.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include <nlohmann/json.hpp>

#include "testbenches/boards/run_files.hpp"

namespace afesim::regress {

namespace {

using json = nlohmann::ordered_json;
constexpr int summary_format = 1;

/// A file's name need not be valid UTF-8.
std::string json_text(const json& value, int indent) {
  return value.dump(indent, ' ', false, json::error_handler_t::replace) + "\n";
}

double rounded_to_ms(double seconds) {
  return std::round(seconds * 1000) / 1000;
}

json case_json(const summary& all, const test_case& subject) {
  const case_result& result = subject.result;
  json sweep = json::object();
  for (const swept_value& value : subject.point) sweep[value.key] = value.label;
  json causes = json::array();
  for (const cause& each : result.causes)
    causes.push_back({{"id", each.id}, {"message", each.message}});
  const auto path_if = [&](bool exists, const char* file) {
    return exists ? json(subject.folder + "/" + file) : json();
  };
  return {{"name", subject.name()},
          {"scenario", subject.scenario},
          {"sweep", sweep},
          {"verdict", name_of(result.kind)},
          {"failures", result.failures},
          {"max_error_lsb", result.max_error_lsb ? json(*result.max_error_lsb) : json()},
          {"causes", causes},
          {"violations", result.violations},
          {"wall_s", rounded_to_ms(result.wall_s)},
          {"command", all.command_for(subject)},
          {"folder", subject.folder},
          {"report", path_if(result.has_report, run_files::report)},
          {"log", path_if(result.has_log, log_file)}};
}

/// Reads the fields that a report and a journal line share.
case_result common_fields(const json& record, verdict kind) {
  case_result result(kind, record.at("failures"));
  if (const json error = record.value("max_error_lsb", json()); !error.is_null())
    result.max_error_lsb = error.get<unsigned>();
  for (const json& each : record.value("causes", json::array()))
    result.causes.push_back({each.at("id"), each.at("message"), 0, {}});
  return result;
}

}  // namespace

std::optional<case_result> read_report(const std::filesystem::path& file) {
  if (std::error_code missing; !std::filesystem::is_regular_file(file, missing)) return {};
  try {
    const json report = json::parse(std::ifstream(file));
    case_result result =
        common_fields(report, report.at("passed") == true ? verdict::passed : verdict::failed);
    result.has_report = true;
    for (const json& each : report.at("violations")) result.violations.push_back(each.at("id"));
    return result;
  } catch (const json::exception&) {
    return {};
  }
}

std::string summary_json(const summary& all) {
  json counts = json::object();
  for (const verdict kind : verdicts) counts[name_of(kind)] = all.count(kind);
  json cases = json::array();
  for (const test_case& each : all.cases) cases.push_back(case_json(all, each));
  return json_text({{"format", summary_format},
                    {"passed", all.passed()},
                    {"interrupted", all.interrupted},
                    {"wall_s", rounded_to_ms(all.wall_s)},
                    {"counts", counts},
                    {"cases", std::move(cases)}},
                   2);
}

std::string journal_line(const summary& all, const test_case& subject) {
  return json_text(case_json(all, subject), -1);
}

std::optional<journal_entry> read_journal_line(const std::string& line) {
  try {
    const json record = json::parse(line);
    const auto is_recorded = [&](verdict kind) { return record.at("verdict") == name_of(kind); };
    const auto kind = std::find_if(verdicts.begin(), verdicts.end(), is_recorded);
    if (kind == verdicts.end()) return {};
    case_result result = common_fields(record, *kind);
    record.at("violations").get_to(result.violations);
    result.wall_s = record.at("wall_s");
    result.has_report = !record.at("report").is_null();
    result.has_log = !record.at("log").is_null();
    return journal_entry{record.at("folder"), result};
  } catch (const json::exception&) {
    return {};
  }
}

}  // namespace afesim::regress
