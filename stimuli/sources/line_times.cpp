#include "stimuli/sources/line_times.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/quantity_text.hpp"

namespace afesim {

namespace {
constexpr std::uint64_t tape_stream = 2;
}

std::int64_t line_times::line_near(double time_s, double mean_line_s) const {
  auto line = static_cast<std::int64_t>(std::floor((time_s - start_s_) / mean_line_s));
  while (time_s < time_of(line)) --line;
  while (time_s >= time_of(line + 1)) ++line;
  return line;
}

uneven_lines::uneven_lines(video_timing timing, double start_s, std::vector<odd_line> odd_lines,
                           double jitter_s, std::uint64_t seed)
    : line_times(std::move(timing), start_s),
      odd_lines_(std::move(odd_lines)),
      jitter_s_(jitter_s),
      mean_line_s_(1 / this->timing().line_hz()),
      jitter_(seed, tape_stream) {
  const double line_s = mean_line_s_;
  std::map<unsigned, double> changes_s;
  for (const odd_line& each : odd_lines_) {
    if (!each.frame) mean_line_s_ += each.extra_s / this->timing().v.total();
    if ((changes_s[each.line] += std::abs(each.extra_s)) <= 0.501 * line_s) continue;
    throw input_error(
        fmt::format("a line of {} cannot be {} shorter or longer; give half a line at most",
                    quantity_text(line_s, "s", 4), quantity_text(changes_s[each.line], "s", 4)));
  }
  if (jitter_s >= 0 && jitter_s <= line_s / 100) return;
  throw input_error(
      fmt::format("lines of {} cannot jitter by {}; give a hundredth of a line at most",
                  quantity_text(line_s, "s", 4), quantity_text(jitter_s, "s", 4)));
}

double uneven_lines::shift_s(std::int64_t line) const {
  if (line <= 0) return 0;
  double sum_s =
      jitter_s_ == 0 ? 0 : jitter_s_ * jitter_.gaussian(static_cast<std::uint64_t>(line));
  const std::int64_t total = timing().v.total();
  for (const odd_line& each : odd_lines_) {
    const std::int64_t past = line - each.line - each.frame.value_or(0) * total;
    if (past <= 0) continue;
    const std::int64_t times = each.frame ? 1 : (past + total - 1) / total;
    sum_s += static_cast<double>(times) * each.extra_s;
  }
  return sum_s;
}

}  // namespace afesim
