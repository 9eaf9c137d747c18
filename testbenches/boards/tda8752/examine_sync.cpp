// The causes in a CKREF that is not a steady line sync.

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/boards/tda8752/examiner.hpp"

namespace afesim::tda8752 {

namespace {

/// What COAST lacks to cover these strays, if it is near them.
std::string coast_advice(const pulse_train& coast, time_span strays, double line_s) {
  const std::optional<time_span> near = coast.pulse_before(strays.to_s + 8 * line_s);
  if (!near || near->to_s < strays.from_s - 8 * line_s)
    return "COAST must cover those lines, or CKREF must be a pure line sync.";
  std::vector<std::string> changes;
  const auto add = [&](const char* text, double time_s, double spare) {
    const double lines = std::ceil(time_s / line_s + spare);
    if (lines > 0) changes.push_back(fmt::format(fmt::runtime(text), lines, lines == 1 ? "" : "s"));
  };
  add("start {} line{} earlier", near->from_s - strays.from_s, -0.1);
  // The other field may have its last one half a line later.
  add("end {} line{} later", strays.to_s - near->to_s, 0.4);
  if (changes.empty()) return "COAST must cover those lines.";
  return "COAST must " + joined(changes, ", and ") + ".";
}

}  // namespace

bool chip_examiner::examine_coast() {
  search_.examines("COAST");
  const pulse_train coast(seen_.coast, !fields_.v_level, since_s_);
  constexpr double most_lines = b_sheet.row("coast_length").highest() + 8;
  if (coast.active_share() > 0.5 && coast.active_share() * lines_seen() > most_lines) {
    search_
        .add(standing::certain, "coast",
             fmt::format("with V level = {}, COAST is active while {}, which it is {:.0f} % of the "
                         "time, so the PLL does not follow CKREF. Invert V level, or COAST.",
                         fields_.v_level ? 1 : 0, fields_.v_level ? "low" : "high",
                         100 * coast.active_share()),
             since_s_)
        .cure = setting([level = !fields_.v_level](settings& fields) { fields.v_level = level; });
    search_.spoil_timing();
    return true;
  }
  if (seen_.lock.locked() && time_.seconds(seen_.lock.last_loss()) <= since_s_) return false;

  // Stray edges between lines of one length. After a change of mode, the length is another.
  const std::vector<time_span>& pulses = ckref_.pulses;
  const auto period_s = [&](std::size_t i) { return pulses[i].from_s - pulses[i - 1].from_s; };
  const auto is_line = [&](std::size_t i) { return std::abs(period_s(i) / line_s_ - 1) < 0.02; };
  std::size_t first = 0, last = 0, strays = 0, lines_in_a_row = 0;
  constexpr std::size_t quiet_lines = 16;
  for (std::size_t i = 1; i < pulses.size(); ++i) {
    // In a few lines around the vertical sync, the usual period is that of the covered half-lines.
    if (coast.overlap_s({pulses[i - 1].from_s + 100e-9, pulses[i].from_s + 1e-9}) > 0) continue;
    // With a picture, only its own frame counts.
    if (is_line(i) ||
        (played_ != nullptr && pulses[i].from_s < video_.known_since_s() - quiet_lines * line_s_)) {
      ++lines_in_a_row;
      continue;
    }
    // Of the latest ones, more may be to come.
    if (first != 0 && lines_in_a_row >= quiet_lines &&
        pulses[i].from_s > now_s_ - quiet_lines * line_s_)
      break;
    if (std::exchange(lines_in_a_row, 0) >= quiet_lines) first = i, strays = 0;
    last = i;
    ++strays;
  }
  if (first == 0 || strays > 64) return false;

  const double from_s = pulses[first - 1].from_s, to_s = pulses[last].from_s;

  // The edge before the first may be a stray that COAST has covered.
  std::size_t regular = first - 1;
  while (regular > 0 && !is_line(regular)) --regular;
  const auto is_stray = [&](std::size_t i) {
    return std::abs(std::remainder(pulses[i].from_s - pulses[regular].from_s, line_s_)) >
           0.02 * line_s_;
  };
  if (first == last && is_stray(first) && first + 1 < pulses.size() && is_line(first + 1))
    return false;  // an odd line
  const double first_stray_s = is_stray(first - 1) ? from_s
                               : is_stray(first)   ? pulses[first].from_s
                                                   : from_s + line_s_;
  const double last_stray_s = is_stray(last) ? to_s : to_s - line_s_ / 2;
  suspect& added = search_.add(
      standing::certain, "coast",
      fmt::format("CKREF has missing or extra edges for {} from {}, {}, so the PLL loses "
                  "lock{}. {}",
                  to_s - from_s < 1.5 * line_s_
                      ? "a line"
                      : fmt::format("{:.0f} lines", (to_s - from_s) / line_s_),
                  quantity_text(from_s, "s", 6),
                  coast.pulses.empty() ? "and COAST never comes" : "outside COAST",
                  played_ != nullptr && search_.is_wrong()
                      ? (video_.is_in_picture_line(from_s) ? ", and the picture tears"
                                                           : ", and the top of the picture bends")
                      : "",
                  coast_advice(coast, {first_stray_s, last_stray_s}, line_s_)),
      from_s);
  plot graph{"The time between edges of CKREF",
             "time from the last regular edge (us)",
             "period (us)",
             {},
             {}};
  const std::size_t end = std::min(last + 8, pulses.size());
  for (std::size_t i = first - 8; i < end; ++i)
    graph.points.add((pulses[i].from_s - from_s) * 1e6, period_s(i) * 1e6);
  graph.bands.push_back({0, (to_s - from_s) * 1e6, "needs COAST", true});
  coast.shade(graph, {pulses[first - 8].from_s, pulses[end - 1].from_s}, from_s, "COAST", false);
  added.graph = graph;
  search_.spoil_timing();
  return true;
}

// A line of another length is a step in phase. COAST cannot hide it, but only put it off.
bool chip_examiner::examine_odd_line() {
  if (!search_.is_off() || !(line_s_ / fields_.divider < 1)) return false;
  const std::vector<time_span>& pulses = ckref_.pulses;
  const double usual_s = ckref_.period_s(), clock_s = line_s_ / fields_.divider;
  if (std::abs(usual_s / line_s_ - 1) > 0.001) return false;
  const double least_s = std::max(clock_s / 16, 8 * sync_jitter_s());
  std::vector<std::pair<double, double>> steps;  // time and size
  for (std::size_t i = 1; i < pulses.size(); ++i) {
    const double step_s = std::remainder(pulses[i].from_s - pulses[i - 1].from_s, usual_s / 2);
    if (std::abs(step_s) <= least_s || pulses[i].from_s < video_.known_since_s() - 8 * line_s_)
      continue;
    // A stray pulse makes two steps that undo each other.
    const bool undoes =
        !steps.empty() && pulses[i].from_s - steps.back().first < 1.5 * line_s_ &&
        std::abs(std::remainder(step_s + steps.back().second, usual_s / 2)) < least_s;
    undoes ? steps.pop_back() : void(steps.emplace_back(pulses[i].from_s, step_s));
  }
  while (!steps.empty() && steps.back().first > now_s_ - 4 * line_s_) steps.pop_back();
  if (steps.empty() || steps.size() > 4 || played_ == nullptr) return false;

  // The samples of the first picture line after it show whether the loop had recovered.
  const double time_s = steps.back().first;
  // Among half-lines, the sync alone leaves it open by half a line.
  const double step_s = video_.since_line_start_s(time_s - line_s_ / 8) + line_s_ / 8 -
                        video_.since_line_start_s(time_s + 1e-9) - line_s_;
  std::vector<double> points_s;
  for (const ticks mark : seen_.engine.marks()) {
    const double at_s = time_.seconds(mark);
    if (at_s > time_s && video_.is_in_picture(at_s))
      points_s.push_back(video_.since_line_start_s(at_s));
  }
  if (points_s.empty()) return false;
  record offsets_s;
  for (const double each : points_s)
    offsets_s.push_back(std::abs(std::remainder(each - points_s[points_s.size() / 2], clock_s)));
  // Where samples fall on edges anyway, whatever stands out of the jitter shows.
  const double harmless_s = played_->runs_free ? 8 * median_of(offsets_s) + 5e-12 : clock_s / 16;
  if (*std::max_element(offsets_s.begin(), offsets_s.end()) <= harmless_s) return false;
  suspect& added = search_.add(
      standing::mistake, "odd_line",
      fmt::format("a line that ends at {} is {} too {}, which is {:.3g} clocks. The PLL has not "
                  "made up for that when the next picture line comes, so the picture bends. "
                  "COAST only puts that off, so end it as early as you can.",
                  quantity_text(time_s, "s", 6), seconds_text(std::abs(step_s)),
                  step_s < 0 ? "short" : "long", std::abs(step_s) / clock_s),
      time_s, search_.error_lsb());
  if (!offer_designed_loop(added)) added.message += " The loop is as quick as it can safely be.";
  search_.spoil_timing();
  return true;
}

}  // namespace afesim::tda8752
