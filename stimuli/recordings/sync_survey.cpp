#include "stimuli/recordings/sync_survey.hpp"

#include <algorithm>
#include <cmath>

#include "stimuli/recordings/sync_slicer.hpp"

namespace afesim {

namespace {

template <class Value>
Value quantile(std::vector<Value> values, double share) {
  const auto place =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// The starts of the vertical syncs: the first of each group of broad pulses.
std::vector<double> field_starts(const std::vector<sliced_pulse>& pulses, double line) {
  std::vector<double> starts;
  double last_broad = -line;
  for (const sliced_pulse& pulse : pulses) {
    if (pulse.width() < line / 4) continue;
    if (pulse.start - last_broad > 4 * line) starts.push_back(pulse.start);
    last_broad = pulse.start;
  }
  return starts;
}

std::optional<sync_survey> survey_at(const std::vector<float>& levels, float tip, float height) {
  constexpr double longest_field = 800;
  sync_slicer slicer(tip, height);
  std::vector<sliced_pulse> pulses;
  for (const float level : levels) {
    if (const auto pulse = slicer.take(level)) pulses.push_back(*pulse);
    if (pulses.size() > levels.size() / 32) return {};
  }
  if (pulses.size() < 4) return {};
  std::vector<double> periods;
  for (std::size_t i = 1; i < pulses.size(); ++i)
    periods.push_back(pulses[i].start - pulses[i - 1].start);
  const double usual = quantile(periods, 0.5);

  double sum = 0;
  std::vector<float> tips, fronts, backs;
  const auto level_at = [&](double place) {
    return levels[static_cast<std::size_t>(
        std::clamp(place, 0.0, static_cast<double>(levels.size() - 1)))];
  };
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const sliced_pulse& pulse = pulses[i];
    const double share = pulse.width() / usual;
    if (std::abs(periods[i] / usual - 1) > 0.02 || share < 0.012 || share > 0.13) continue;
    sum += periods[i];
    tips.push_back(level_at(pulse.start + pulse.width() / 2));
    fronts.push_back(level_at(pulse.start - pulse.width() / 5));
    // A narrow pulse is the first half of a tri-level sync.
    backs.push_back(level_at(pulse.end + pulse.width() * (share < 0.03 ? 2 : 0.2)));
  }
  const auto regular = static_cast<double>(tips.size());
  if (regular < 3 ||
      regular < (periods.size() < 64 ? 0.3 : 0.6) * static_cast<double>(periods.size()))
    return {};
  sync_survey found{1, quantile(tips, 0.5), quantile(fronts, 0.5), sum / regular, {}};
  const float depth = found.blanking - found.tip;
  if (!(depth > 0) || std::abs(quantile(backs, 0.5) - found.blanking) > depth / 3) return {};

  // A few lines around the vertical sync are mostly half-lines.
  const auto is_broad = [&](const sliced_pulse& each) {
    return each.width() > 0.7 * usual && each.width() < usual;
  };
  if (regular < 64 && std::count_if(pulses.begin(), pulses.end(), is_broad) >= 2) found.line *= 2;
  const std::vector<double> starts = field_starts(pulses, found.line);
  if (starts.empty() && regular > longest_field) return {};
  // The recording may start within the first.
  if (starts.size() >= 2) {
    const double lines = (starts.back() - starts[starts.size() - 2]) / found.line;
    if (starts.size() > 2 || starts[0] > 8 * found.line)
      found.field_lines = std::round(2 * lines) / 2;
  }
  return found;
}

}  // namespace

std::optional<sync_survey> survey_sync(const std::vector<float>& samples, double rate_hz) {
  constexpr double subcarrier_s = 0.25e-6;
  if (samples.size() < 256) return {};
  const auto fitting = static_cast<std::size_t>(std::max(std::round(subcarrier_s * rate_hz), 1.0));
  // The others are for a rate that is wrong.
  for (const std::size_t width : {fitting, std::size_t{5}, std::size_t{16}}) {
    sync_filter filter(width);
    std::vector<float> levels(samples.size()), some;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      levels[i] = filter.take(samples[i]);
      if (i % 7 == 0) some.push_back(levels[i]);
    }
    const float lowest = quantile(some, 0.008), range = quantile(some, 0.995) - lowest;
    for (const float share : {0.14F, 0.4F, 0.07F}) {
      std::optional<sync_survey> found = survey_at(levels, lowest, share * range);
      if (!found) continue;
      found->filter_width = width;
      return found;
    }
  }
  return {};
}

std::optional<double> first_steady_pulse(const std::vector<float>& samples,
                                         const sync_survey& sync) {
  sync_filter filter(sync.filter_width);
  sync_slicer slicer(sync.tip, (sync.blanking - sync.tip) / 2);
  std::vector<double> starts;
  for (const float sample : samples) {
    const std::optional<sliced_pulse> pulse = slicer.take(filter.take(sample));
    if (!pulse || pulse->width() < 0.012 * sync.line) continue;
    const double half_lines = starts.empty() ? 0 : 2 * (pulse->start - starts.back()) / sync.line;
    if (std::abs(half_lines - 1) > 0.04 && std::abs(half_lines - 2) > 0.04) {
      if (pulse->width() > sync.line / 4 && !starts.empty()) continue;  // HD's broad pulses
      starts.clear();
    }
    starts.push_back(pulse->start);
    if (starts.size() == 4) return starts.front() - filter.delay();
  }
  return {};
}

}  // namespace afesim
