// characterisation.html: one file, with no script and no link to anything outside it.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/diagrams/svg_canvas.hpp"
#include "testbenches/report/findings.hpp"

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

/// Maps values to pixels. The range is widened to whole ticks.
struct axis {
  double low = HUGE_VAL, high = -HUGE_VAL, step = 1;
  double from_px, to_px;

  axis(const record& values, double from, double to) : from_px(from), to_px(to) {
    for (const double value : values) {
      if (!std::isfinite(value)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
    if (low > high) low = high = 0;
    if (high - low < 1e-6) low -= 1, high += 1;
    step = svg::round_step((high - low) / 7);
    low = std::floor(low / step) * step;
    high = std::ceil(high / step) * step;
  }
  double px(double value) const {
    return from_px + (to_px - from_px) * (value - low) / (high - low);
  }
  record tick_values() const {
    record all;
    for (long i = std::lround(low / step); i <= std::lround(high / step); ++i) {
      all.push_back(static_cast<double>(i) * step);
    }
    return all;
  }
};

std::string plot_svg(const plot& content, std::size_t number) {
  constexpr double width = 540, height = 250, left = 56, right = 520, top = 44, bottom = 210;
  const axis x_axis(content.points.x, left, right), y_axis(content.points.y, bottom, top);
  svg::canvas picture(fmt::format("p{}", number));
  const auto label = [&](double x, double y, svg::anchor side, const std::string& words) {
    picture.text(x, y, side, svg::small_font, svg::colour::faint, words);
  };
  svg::path grid, line;
  for (const double tick : x_axis.tick_values()) {
    grid.move(x_axis.px(tick), top).line(x_axis.px(tick), bottom);
    label(x_axis.px(tick), bottom + 11, svg::anchor::middle, fmt::format("{:g}", tick));
  }
  for (const double tick : y_axis.tick_values()) {
    grid.move(left, y_axis.px(tick)).line(right, y_axis.px(tick));
    label(left - 6, y_axis.px(tick), svg::anchor::end, fmt::format("{:g}", tick));
  }
  for (std::size_t i = 0; i < content.points.x.size(); ++i) {
    if (!std::isfinite(content.points.y[i])) continue;
    const double x = x_axis.px(content.points.x[i]), y = y_axis.px(content.points.y[i]);
    line.text().empty() ? line.move(x, y) : line.line(x, y);
  }
  picture.stroke("grid", grid, svg::colour::grid);
  picture.stroke("curve", line, svg::colour::accent);
  picture.text(left, 14, svg::anchor::start, font{13}, svg::colour::ink, content.title);
  label(left, top - 10, svg::anchor::start, content.y_label);
  label(right, bottom + 26, svg::anchor::end, content.x_label);
  return picture.finish(width, height, content.title);
}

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
