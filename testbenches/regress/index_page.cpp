// index.html. It has no script, and links only to the cases' own files.

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/boards/run_files.hpp"
#include "testbenches/diagrams/markup.hpp"
#include "testbenches/regress/summary.hpp"

namespace afesim::regress {

namespace {

constexpr const char* index_style = R"css(
body { max-width: 1120px }
table { width: 100% }
th, td { padding: .25em .6em; border-bottom: 1px solid #eee }
th, .verdict, .number, .log { white-space: nowrap }
.number { text-align: right; font-variant-numeric: tabular-nums }
.verdict { color: #c4161c; font-weight: bold; width: 1% }
.verdict.passed { color: #17642e; font-weight: normal }
.verdict.interrupted, .point { color: #666; font-weight: normal }
.subject { overflow-wrap: anywhere }
.subject p { margin: .2em 0 }
code { display: block; margin: .3em 0; padding: .3em .5em; background: #f4f4f4; font-size: .85em;
       white-space: pre-wrap; user-select: all }
a { color: #1750a0; text-decoration: none }
a:hover { text-decoration: underline }
)css";

std::string link_to(const test_case& subject, const char* file, const std::string& html) {
  return fmt::format("<a href=\"{}/{}\">{}</a>", subject.folder, file, html);
}

std::string title_of(const test_case& subject) {
  std::string text = escaped(subject.scenario);
  for (const swept_value& value : subject.point) {
    text += fmt::format(" <span class=\"point\">{}=</span>{}", escaped(value.key),
                        escaped(value.label));
  }
  return subject.result.has_report ? link_to(subject, run_files::page, text) : text;
}

std::string case_row(const test_case& subject, const std::string& details,
                     const std::string& more_cells) {
  const verdict kind = subject.result.kind;
  return fmt::format(
      "<tr><td class=\"verdict {}\">{}</td><td class=\"subject\">{}{}</td>{}"
      "<td class=\"log\">{}</td></tr>\n",
      name_of(kind), verdict_text(kind), title_of(subject), details, more_cells,
      subject.result.has_log ? link_to(subject, log_file, "log") : "");
}

std::string failure_row(const summary& all, const test_case& subject) {
  std::string details;
  for (const std::string& failure : subject.result.reasons())
    details += "<p>" + escaped(failure) + "</p>";
  return case_row(subject, details + "<code>" + escaped(all.command_for(subject)) + "</code>", "");
}

std::string figures_row(const test_case& subject) {
  const case_result& result = subject.result;
  const auto check_name = [](const std::string& id) { return id.substr(id.rfind('/') + 1); };
  return case_row(
      subject, "",
      fmt::format(R"(<td>{}</td><td class="number">{}</td><td class="number">{}</td>)",
                  escaped(joined(result.violations, ", ", check_name)),
                  result.max_error_lsb ? fmt::format("{} LSB", *result.max_error_lsb) : "",
                  result.has_log ? fmt::format("{:.1f} s", result.wall_s) : ""));
}

}  // namespace

std::string index_html(const summary& all) {
  std::string failures;
  std::string figures;
  const auto groups = all.faults_by_cause();
  for (const auto& [id, members] : groups) {
    if (!id.empty() || groups.size() > 1)
      failures += "<h3>Cause: " + escaped(group_title(id, members.size())) + "</h3>\n";
    failures += "<table>\n";
    for (const test_case* each : members) failures += failure_row(all, *each);
    failures += "</table>\n";
  }
  for (const test_case& each : all.cases) figures += figures_row(each);
  std::string body = fmt::format("<p>{} in {:.1f} s.</p>\n", all.tally(), all.wall_s);
  if (!failures.empty()) body += "<h2>Failures</h2>\n" + failures;
  body +=
      "<h2>All cases</h2>\n<table>\n<tr><th>verdict</th><th>case</th><th>violations</th>"
      "<th class=\"number\">largest error</th><th class=\"number\">time</th><th></th></tr>\n" +
      figures + "</table>\n";
  return verdict_page("Regression", all.passed(), all.interrupted, index_style, body);
}

}  // namespace afesim::regress
