#include "stimuli/recordings/recorded_lines.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace afesim {

recorded_lines::recorded_lines(video_timing timing, double line_s,
                               std::function<void(double)> read_to)
    : line_times(std::move(timing), 0), line_s_(line_s), read_to_(std::move(read_to)) {}

void recorded_lines::take(double start_s, double width_s) {
  constexpr unsigned most_missed = 8;
  const video_timing& mode = timing();
  const double share = width_s * mode.pixel_hz / mode.h.sync;
  const bool is_broad = width_s > line_s_ / 4, is_line_sync = share > 0.7 && !is_broad;
  if (lines_.empty()) {
    if (!is_line_sync) return;
    // Without a vertical sync, the lines fill the picture from its top.
    const unsigned first_row = mode.v.first_active() / (mode.interlaced ? 2 : 1);
    lines_.push_back({std::int64_t{mode.v.total()} + first_row, start_s});
    last_sync_s_ = start_s;
    return;
  }
  const double window_s = line_s_ / 8;
  for (; start_s - lines_.back().start_s > line_s_ + window_s; ++missed_)
    lines_.push_back({lines_.back().line + 1, lines_.back().start_s + line_s_});
  const double after_s = start_s - lines_.back().start_s;
  const bool is_due = after_s > line_s_ - window_s && share > 0.25;
  if (is_due || (is_line_sync && missed_ > most_missed && after_s > 0)) {
    lines_.push_back({lines_.back().line + 1, start_s});
    missed_ = 0;
    last_sync_s_ = start_s;
  }
  if (!is_broad || start_s - std::exchange(last_broad_s_, start_s) < 4 * line_s_) return;
  const bool is_second_field = mode.interlaced && start_s - lines_.back().start_s > line_s_ / 3;
  seat(is_second_field ? mode.v.total() / 2 : 0);
}

void recorded_lines::seat(unsigned place) {
  const unsigned total = timing().v.total();
  const unsigned jump = (place + total - place_of(lines_.back().line)) % total;
  const std::size_t first = std::exchange(may_renumber_, false) ? 0 : lines_.size() - 1;
  for (std::size_t i = first; i < lines_.size(); ++i) lines_[i].line += jump;
}

void recorded_lines::forget_before(double time_s) {
  while (lines_.size() > 2 && lines_[1].start_s < time_s) lines_.pop_front();
}

double recorded_lines::shift_s(std::int64_t line) const {
  const auto next = std::partition_point(lines_.begin() + 1, lines_.end(),
                                         [&](const numbered& each) { return each.line <= line; });
  const double counted_s = next[-1].start_s + static_cast<double>(line - next[-1].line) * line_s_;
  // Numbers that were jumped over take no time.
  const bool is_skipped = next != lines_.end() && line > next[-1].line;
  return (is_skipped ? next->start_s : counted_s) - even_time_of(line);
}

std::int64_t recorded_lines::line_at(double time_s) const {
  read_to_(time_s + 4 * line_s_);
  const auto next =
      std::partition_point(lines_.begin() + 1, lines_.end(),
                           [&](const numbered& each) { return each.start_s <= time_s; });
  if (next != lines_.end() && time_s >= lines_.front().start_s) return next[-1].line;
  return next[-1].line +
         static_cast<std::int64_t>(std::floor((time_s - next[-1].start_s) / line_s_));
}

}  // namespace afesim
