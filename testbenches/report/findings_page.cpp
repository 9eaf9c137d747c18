// characterisation.html: one file, with no script and no link to anything outside it.

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/markup.hpp"
#include "testbenches/report/findings.hpp"
#include "testbenches/report/plot_svg.hpp"

namespace afesim {

namespace {

constexpr const char* findings_style = R"css(
body { font-size: 14px; max-width: 1120px }
table { width: 100% }
th, td { padding: .15em .6em; border-bottom: 1px solid #eee }
td:last-child { color: #666 }
td:nth-child(2), td:nth-child(7), td:nth-child(8), td:nth-child(9) { white-space: nowrap }
tr.miss { background: #fff6dd }
tr.fail { background: #fdeced }
)css";

std::string table_row(const char* tag, const cells& row, const std::string& role = {}) {
  std::string text = role.empty() ? "<tr>" : "<tr class=\"" + role + "\">";
  for (const std::string& cell : row) text += fmt::format("<{0}>{1}</{0}>", tag, escaped(cell));
  return text + "</tr>\n";
}

}  // namespace

std::string findings_html(const findings& found) {
  std::string table =
      table_row("th", with(sheet_headings, {"measured", "verdict", "basis", "note"}));
  for (std::size_t i = 0; i < found.rows.size(); ++i) {
    const sheet_row& row = found.rows[i];
    if (!row.is_measured()) continue;
    const verdict judged = found.verdict_of(i);
    table +=
        table_row("td",
                  with(sheet_cells(row), {reading_text(row, found.readings[i]), name_of(judged),
                                          basis_of(row), std::string(row.use.note)}),
                  judged > verdict::pass ? lower_case(name_of(judged)) : "");
  }
  std::string plots;
  for (std::size_t i = 0; i < found.plots.size(); ++i) plots += plot_svg(found.plots[i], i);
  const std::string body = fmt::format(
      "<p>The {} corner, seed {}: {}. The model was measured at its pins, against the {}.</p>\n"
      "<h2>Characteristics</h2>\n<table>\n{}</table>\n<h2>Plots</h2>\n{}",
      name_of(found.corner), found.seed, found.tally(), escaped(found.source), table, plots);
  return verdict_page(upper_case(found.part), found.passed(), found.interrupted, findings_style,
                      body);
}

}  // namespace afesim
