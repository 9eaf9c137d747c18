#include "testbenches/diagrams/measurement.hpp"

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// The time of an edge. A positive ordinal searches forwards in the window, a negative backwards.
double find_edge_s(const diagram& content, const edge& wanted, std::size_t lane, double start_s) {
  const double limit_s = wanted.ordinal > 0 ? content.window.to_s : content.window.from_s;
  if (const auto time_s = wanted.find(content.lanes[lane].values, start_s, limit_s)) return *time_s;
  throw input_error(fmt::format("there is no {} to measure between {} and {}; widen the window",
                                in_quotes(wanted.text), quantity_text(start_s, "s", 10),
                                quantity_text(limit_s, "s", 10)));
}

std::vector<double> rising_edges_s(const wave& clock, double after_s, double to_s) {
  std::vector<double> times_s;
  for (std::size_t i = clock.index_at(after_s) + 1; clock.time_s(i) <= to_s; ++i) {
    if (clock.bits(i) == "1") times_s.push_back(clock.time_s(i));
  }
  return times_s;
}

bool clock_is_fast(const diagram& content, const timing_limit& row, double step_s) {
  long fast_minus_slow = 0;
  for (const diagram::lane& lane : content.lanes) {
    if (!names_path(row.clock, lane.path) && lane.name != row.clock) continue;
    const std::vector<double> rises_s =
        rising_edges_s(lane.values, -endless_s, content.window.to_s);
    for (std::size_t i = 1; i < rises_s.size(); ++i) {
      fast_minus_slow += rises_s[i] - rises_s[i - 1] + step_s / 2 < row.period_below_s ? 1 : -1;
    }
  }
  // As in the model, a clock of unknown speed gets the fast mode's looser limits.
  return fast_minus_slow >= 0;
}

bool edges_match(const timing_limit& row, const diagram& content, const interval& wanted,
                 const interval_lanes& where) {
  if (row.edges.empty() || wanted.to.ordinal != 1) return false;
  const interval listed = parse_interval(row.edges);
  return listed.from.event == wanted.from.event && listed.to.event == wanted.to.event &&
         names_path(listed.from.signal, content.lanes[where.from].path) &&
         names_path(listed.to.signal, content.lanes[where.to].path);
}

void compare_with_limit(diagram::arrow& arrow, double time_s, double step_s, double doubt_s,
                        const timing_limit& row) {
  // Allows for rounding: a limit need not be a multiple of the trace's resolution.
  const double tolerance_s = std::min(step_s, 1e-12) / 2;
  const bool too_short = row.min_s && time_s < *row.min_s - tolerance_s;
  const bool too_long = row.max_s && time_s > *row.max_s + tolerance_s;
  std::vector<std::string> terms;
  if (row.min_s) terms.push_back("min " + typeset_quantity(*row.min_s, "s"));
  if (row.typical_s) terms.push_back("typ " + typeset_quantity(*row.typical_s, "s"));
  if (row.max_s) terms.push_back("max " + typeset_quantity(*row.max_s, "s"));
  if (arrow.label.empty()) arrow.label = row.symbol;
  const auto is_near = [&](std::optional<double> limit_s) {
    return limit_s && *limit_s != 0 && std::abs(time_s - *limit_s) < doubt_s - tolerance_s;
  };
  const bool is_open = is_near(row.min_s) || is_near(row.max_s);
  arrow.broken = (too_short || too_long) && !is_open;
  // More digits, so that a near miss does not read as the limit itself.
  if (arrow.broken) arrow.reading = typeset_quantity(time_s, "s", 8);
  arrow.reading += " (" + joined(terms) + ")";
  if (is_open) arrow.reading += ": too coarse to tell";
  if (arrow.broken) arrow.reading += too_short ? ": too short" : ": too long";
}

}  // namespace

diagram::arrow measure(const diagram& content, const interval& wanted, const interval_lanes& where,
                       double step_s, const std::vector<timing_limit>& limits,
                       double sample_interval_s) {
  diagram::arrow arrow{where.from, where.to, 0, 0, wanted.label, {}};
  arrow.from_s = find_edge_s(content, wanted.from, where.from,
                             wanted.from.ordinal > 0 ? content.window.from_s : content.window.to_s);
  // The second edge may be simultaneous with the first only if it is on another signal.
  const double onwards_s = wanted.to.ordinal > 0 ? endless_s : -endless_s;
  arrow.to_s =
      find_edge_s(content, wanted.to, where.to,
                  where.from == where.to ? std::nextafter(arrow.from_s, onwards_s) : arrow.from_s);

  if (!wanted.clock.empty()) {
    const wave& clock = content.lanes[where.clock].values;
    parse_edge(wanted.clock + ":rise").require_possible_on(clock);
    const auto [first_s, last_s] = std::minmax(arrow.from_s, arrow.to_s);
    const std::size_t count = rising_edges_s(clock, first_s, last_s).size();
    arrow.reading = fmt::format("{} clock{}", count, count == 1 ? "" : "s");
    return arrow;
  }

  const double time_s = std::round((arrow.to_s - arrow.from_s) / step_s) * step_s;
  arrow.reading = typeset_quantity(time_s, "s");
  for (const timing_limit& row : limits) {
    const bool fits = row.symbol == wanted.label || edges_match(row, content, wanted, where);
    if (!fits || (!row.clock.empty() && !clock_is_fast(content, row, step_s))) continue;
    compare_with_limit(arrow, time_s, step_s, sample_interval_s, row);
    break;
  }
  return arrow;
}

}  // namespace afesim
