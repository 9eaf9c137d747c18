#include "testbenches/diagrams/long_waits.hpp"

#include <algorithm>

namespace afesim {

namespace {

constexpr std::size_t max_waits = 6;

double length_s(const time_range& range) {
  return range.to_s - range.from_s;
}

std::vector<time_range> gaps_between_changes(const diagram& content) {
  const auto [from_s, to_s] = content.window;
  std::vector<double> times_s{from_s, to_s};
  for (const diagram::lane& lane : content.lanes) {
    for (std::size_t i = lane.values.index_at(from_s) + 1; lane.values.time_s(i) < to_s; ++i) {
      times_s.push_back(lane.values.time_s(i));
    }
  }
  std::sort(times_s.begin(), times_s.end());
  times_s.erase(std::unique(times_s.begin(), times_s.end()), times_s.end());
  std::vector<time_range> gaps;
  for (std::size_t i = 1; i < times_s.size(); ++i) gaps.push_back({times_s[i - 1], times_s[i]});
  return gaps;
}

}  // namespace

std::vector<time_range> long_waits(const diagram& content) {
  std::vector<time_range> gaps = gaps_between_changes(content);
  std::stable_sort(gaps.begin(), gaps.end(),
                   [](const auto& a, const auto& b) { return length_s(a) > length_s(b); });

  // Takes the longest gaps, down to the last one that is at least half as long as the rest of the
  // window, and four times as long as the next gap.
  std::size_t count = 0;
  double margin_s = 0;
  double remaining_s = length_s(content.window);
  for (std::size_t i = 0; i + 1 < gaps.size() && i < max_waits; ++i) {
    remaining_s -= length_s(gaps[i]);
    if (length_s(gaps[i]) < std::max(remaining_s / 2, 4 * length_s(gaps[i + 1]))) continue;
    count = i + 1;
    margin_s = remaining_s / 20;
  }
  gaps.resize(count);
  for (time_range& gap : gaps) gap = {gap.from_s + margin_s, gap.to_s - margin_s};
  std::sort(gaps.begin(), gaps.end(), [](auto& a, auto& b) { return a.from_s < b.from_s; });
  return gaps;
}

}  // namespace afesim
