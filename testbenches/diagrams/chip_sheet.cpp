#include "testbenches/diagrams/chip_sheet.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// "CLP:rise..CLP:fall".
std::string interval_text(const timing& edges) {
  constexpr std::array events{"rise", "fall", "change"};
  return fmt::format("{}:{}..{}:{}", edges.from.pin, events.at(edges.from.kind), edges.to.pin,
                     events.at(edges.to.kind));
}

std::string label_of(const sheet_row& row) {
  return std::string(row.edges.label.empty() ? row.symbol : row.edges.label);
}

bool is_checked_as_given(const sheet_row& row) {
  return row.use.how == treatment::kind::check && row.use.limit_from != bound::by_model;
}

timing_limit timing_limit_of(const sheet_row& row) {
  const auto finite = [](double time_s) {
    return std::isfinite(time_s) ? std::optional(time_s) : std::nullopt;
  };
  const limit allowed = row.allowed();
  timing_limit made{label_of(row), row.edges.by_edges ? interval_text(row.edges) : "",
                    finite(allowed.min), finite(allowed.max)};
  if (allowed.unit == "Hz") return {made.symbol, made.edges, 1 / allowed.max};
  if (row.typ.has_number && !is_checked_as_given(row)) made.typical_s = row.typical();
  return made;
}

void add_interval(std::vector<rule_view>& views, const sheet_row& row) {
  const std::string rule(row.use.subject);
  const auto view = std::find_if(views.begin(), views.end(),
                                 [&](const rule_view& each) { return each.shows(rule); });
  if (view == views.end() || !view->interval.empty()) return;
  views.insert(view, {rule, view->signals, interval_text(row.edges) + "=" + label_of(row)});
}

}  // namespace

bool rule_view::shows(const std::string& rule) const {
  const std::vector<std::string> patterns = split(rules, ",");
  return std::any_of(patterns.begin(), patterns.end(),
                     [&](const std::string& pattern) { return matches(pattern, rule); });
}

void add_timed_rows(chip_sheet& sheet, const data_sheet& rows) {
  rows.for_each_row([&](const sheet_row& row) {
    if (row.edges.from.pin.empty()) return;
    if (is_checked_as_given(row)) add_interval(sheet.views, row);
    // A bus clock's period is no limit by itself: its mode goes by that period.
    if (row.si_unit() == "Hz" && !row.edges.by_edges) return;
    timing_limit made = timing_limit_of(row);
    if (row.conditions != i2c_fast_mode) return sheet.limits.push_back(made);
    made.clock = "SCL";
    made.period_below_s = 1 / rows.row("f_SCL").highest();
    sheet.limits.insert(sheet.limits.begin(), made);
  });
}

}  // namespace afesim
