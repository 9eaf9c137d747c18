#include "testbenches/report/findings.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

using json = nlohmann::ordered_json;

std::size_t code_point_count(const std::string& text) {
  const auto is_lead_byte = [](char byte) { return (byte & 0xc0) != 0x80; };
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), is_lead_byte));
}

std::string text_table(const std::vector<cells>& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const cells& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], code_point_count(row[i]));
  }
  std::string text;
  for (const cells& row : table) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) {
      text += row[i] + std::string(widths[i] + 2 - code_point_count(row[i]), ' ');
    }
    text += row.back() + "\n";
  }
  return text;
}

std::string markdown_table(std::vector<cells> table) {
  table.insert(table.begin() + 1, cells(table.front().size(), "---"));
  std::string text;
  for (const cells& row : table) text += "| " + joined(row, " | ") + " |\n";
  return text;
}

std::size_t count_of(const findings& found, treatment::kind how) {
  const auto has_treatment = [how](const sheet_row& row) { return row.use.how == how; };
  return static_cast<std::size_t>(
      std::count_if(found.rows.begin(), found.rows.end(), has_treatment));
}

verdict verdict_of(const conformance& part, std::size_t row) {
  return std::max(part.typical.verdict_of(row), part.worst.verdict_of(row));
}

std::string conformance_section(const conformance& part) {
  std::vector<cells> measured{
      with(sheet_headings, {"within", "typical", "worst", "verdict", "basis", "note"})};
  std::vector<cells> checked{with(sheet_headings, {"check"})};
  std::vector<cells> omitted{with(sheet_headings, {"why"})};
  for (std::size_t i = 0; i < part.typical.rows.size(); ++i) {
    const sheet_row& row = part.typical.rows[i];
    if (row.is_measured()) {
      const verdict judged = verdict_of(part, i);
      measured.push_back(
          with(sheet_cells(row),
               {text_of(row.use.within), reading_text(row, part.typical.readings[i]),
                reading_text(row, part.worst.readings[i]),
                fmt::format("{0}{1}{0}", judged > verdict::pass ? "**" : "", name_of(judged)),
                basis_of(row), std::string(row.use.note)}));
    } else if (row.use.how == treatment::kind::check) {
      checked.push_back(with(sheet_cells(row), {"`" + std::string(row.use.subject) + "`"}));
    } else {
      omitted.push_back(with(sheet_cells(row), {std::string(row.use.note)}));
    }
  }
  return fmt::format(
      "\n## {}\n\n{}.\n\n### Measured\n\n{}\n### Checked as limits on the user\n\n{}\n"
      "### Not modelled\n\n{}",
      upper_case(part.typical.part), part.typical.source, markdown_table(measured),
      markdown_table(checked), markdown_table(omitted));
}

}  // namespace

findings::findings(const part_description& measured, corner_mode in_corner, std::uint64_t of_seed)
    : part(measured.name), source(measured.sheet.source()), corner(in_corner), seed(of_seed) {
  measured.sheet.for_each_row([this](const sheet_row& row) { rows.push_back(row); });
}

cells sheet_cells(const sheet_row& row) {
  return {std::string(row.symbol), std::string(row.parameter), std::string(row.conditions),
          text_of(row.min),        text_of(row.typ),           text_of(row.max),
          std::string(row.unit)};
}

std::string findings::tally() const {
  return fmt::format("{} pass, {} miss, {} fail", count(verdict::pass), count(verdict::miss),
                     count(verdict::failure));
}

std::string findings_text(const findings& found) {
  std::vector<cells> table{with(sheet_headings, {"measured", "verdict"})};
  std::string misses;
  for (std::size_t i = 0; i < found.rows.size(); ++i) {
    const sheet_row& row = found.rows[i];
    if (!row.is_measured()) continue;
    table.push_back(with(sheet_cells(row),
                         {reading_text(row, found.readings[i]), name_of(found.verdict_of(i))}));
    if (found.verdict_of(i) == verdict::miss) {
      misses += fmt::format("miss        {}: {}\n", row.parameter, std::string(row.use.note));
    }
  }
  return fmt::format("{}\nchip        {}, {} corner, seed {}\n{}result      {}: {}\n",
                     text_table(table), found.part, name_of(found.corner), found.seed, misses,
                     found.interrupted ? "INTERRUPTED"
                     : found.passed()  ? "passed"
                                       : "FAILED",
                     found.tally());
}

std::string findings_json(const findings& found) {
  const auto number = [](const cell& figure) {
    return figure.is_plain_number() ? json(figure.value) : json();
  };
  json rows = json::array();
  for (std::size_t i = 0; i < found.rows.size(); ++i) {
    const sheet_row& row = found.rows[i];
    if (!row.is_measured()) continue;
    const spread readings = found.readings[i].value_or(spread{NAN, NAN});
    rows.push_back({{"id", std::string(row.use.subject)},
                    {"symbol", row.symbol},
                    {"parameter", row.parameter},
                    {"conditions", row.conditions},
                    {"min", number(row.min)},
                    {"typ", number(row.typ)},
                    {"max", number(row.max)},
                    {"unit", row.unit},
                    {"tolerance", text_of(row.use.within)},
                    {"lowest", readings.low},
                    {"highest", readings.high},
                    {"verdict", lower_case(name_of(found.verdict_of(i)))},
                    {"basis", basis_of(row)},
                    {"note", std::string(row.use.note)}});
  }
  const json report{
      {"format", 1},        {"passed", found.passed()},        {"interrupted", found.interrupted},
      {"part", found.part}, {"corner", name_of(found.corner)}, {"seed", found.seed},
      {"rows", rows}};
  return report.dump(2) + "\n";
}

std::string conformance_page(const std::vector<conformance>& parts, unsigned seeds) {
  std::vector<cells> totals{
      {"part", "measured", "of which missed", "of which failed", "checked", "not modelled"}};
  std::string sections;
  for (const conformance& part : parts) {
    const findings& sheet = part.typical;
    std::vector<verdict> verdicts;
    for (std::size_t i = 0; i < sheet.rows.size(); ++i) verdicts.push_back(verdict_of(part, i));
    totals.push_back(
        {fmt::format("[{}](#{})", upper_case(sheet.part), sheet.part),
         std::to_string(count_of(sheet, treatment::kind::measure) +
                        count_of(sheet, treatment::kind::compare)),
         std::to_string(std::count(verdicts.begin(), verdicts.end(), verdict::miss)),
         std::to_string(std::count(verdicts.begin(), verdicts.end(), verdict::failure)),
         std::to_string(count_of(sheet, treatment::kind::check)),
         std::to_string(count_of(sheet, treatment::kind::omit))});
    sections += conformance_section(part);
  }
  return fmt::format(R"(# Conformance

```sh
afesim characterise --conformance --out docs
```

That command writes this page, and a test fails when the page is stale.

Each row of the data sheets' characteristics is measured at the model's pins, checked as a limit on
its user, or not modelled. The models are held against the data sheets only, never against silicon.

The columns *typical* and *worst* span all channels of the parts with seeds 1 to {}. Both must meet
*min* and *max*, and *typical* must be *within* its tolerance of *typ*. A **miss** is a typical figure
that the model does not reproduce. [The bench's page](characterisation.md) has the methods.

A row's *basis* says how much its pass proves. A **fitted** row gave the model a constant, or one was tuned
until the row came out, so the reading shows only that the constant reaches the pins. One constant for each
part is fitted to all its rows of jitter. A **prediction** follows from the mechanism and other rows' constants.

{}{})",
                     seeds, markdown_table(totals), sections);
}

}  // namespace afesim
