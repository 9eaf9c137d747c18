#include "testbenches/causes/clamping.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

struct clamp_miss {
  double size_lsb = 0;
  std::size_t input = 0;
  time_span sync, pulse;
  bool is_on_tip = false;
};

/// Lets each loop follow its input through the latest pulses.
clamp_miss worst_miss(const video_inputs& video, const clamp_case& clamps) {
  constexpr int steps = 24;
  const std::vector<time_span>& pulses = clamps.pulses.pulses;
  const std::size_t most = video.played() != nullptr ? pulses.size() : 256;
  const auto delay_s = [&](std::size_t i) {
    const std::optional<time_span> sync = video.sync_at(pulses[i].from_s);
    return sync ? pulses[i].from_s - sync->from_s : 0;
  };
  const double usual_delay_s = clamps.has_strays ? clamps.pulses.latest(delay_s) : 0;
  std::vector<clamp_miss> misses(1);
  // From black, on either reading of where that is.
  std::array<std::array<double, 2>, video_inputs::count> levels_v{};
  for (std::size_t i = pulses.size() - std::min(pulses.size(), most); i < pulses.size(); ++i) {
    const time_span pulse = pulses[i];
    const std::optional<time_span> sync = video.sync_at(pulse.from_s);
    if (!sync || (clamps.has_strays && std::abs(delay_s(i) - usual_delay_s) > 100e-9)) continue;
    // On the video, the vertical sync's broad pulses leave no back porch to measure black in.
    if (video.played() != nullptr && !video.is_in_picture_line(pulse.from_s) &&
        video.has_sync_on_it())
      continue;
    if (video.played() != nullptr && pulse.from_s >= sync->to_s &&
        pulse.to_s <= video.picture_start_s(0, *sync)) {
      levels_v = {};
      continue;
    }
    for (std::size_t input = 0; input < video_inputs::count; ++input) {
      const video_inputs::black_level black = video.black_in(input, *sync);
      auto& [level_v, or_level_v] = levels_v[input];
      const double step_s = pulse.length_s() / steps;
      for (int step = 0; step < steps; ++step) {
        const double volts = video.volts_at(input, pulse.from_s + (step + 0.5) * step_s);
        level_v += clamps.move_v(volts - black.volts - level_v, step_s);
        or_level_v += clamps.move_v(volts - black.or_volts - or_level_v, step_s);
      }
      // The steps may miss a sliver of picture at the pulse's end.
      const double sliver_s =
          video.played() != nullptr ? pulse.to_s - video.picture_start_s(input, *sync) : 0;
      if (sliver_s > 0 && sliver_s < step_s / 2) {
        const double volts = video.volts_at(input, pulse.to_s);
        level_v += clamps.move_v(volts - black.volts - level_v, sliver_s);
        or_level_v += clamps.move_v(volts - black.or_volts - or_level_v, sliver_s);
      }
      const double size_lsb =
          std::min(std::abs(level_v), std::abs(or_level_v)) * clamps.lsb_per_v[input];
      misses.push_back({size_lsb, input, *sync, pulse,
                        black.has_tip && (level_v < 0 || pulse.from_s < sync->to_s)});
    }
  }
  // In real video, noise and dropouts make the worst few.
  std::stable_sort(
      misses.begin(), misses.end(),
      [](const clamp_miss& one, const clamp_miss& other) { return one.size_lsb > other.size_lsb; });
  return misses[video.played() == nullptr && video.has_sync_on_it() ? misses.size() / 8 : 0];
}

}  // namespace

std::string clamp_window(const video_inputs& video, const clamp_case& clamps, double porch_s,
                         double tip_s) {
  const double width_s = clamps.pulses.width_s();
  if (tip_s + width_s <= porch_s) {
    return fmt::format("{} may start {} to {} after {} ends.",
                       upper_case(clamps.name.substr(0, 1)) + clamps.name.substr(1),
                       tip_s > 0 ? seconds_text(tip_s) : "0", seconds_text(porch_s - width_s),
                       clamps.sync_name);
  }
  if (porch_s - tip_s >= clamps.least_width_s) {
    return fmt::format("Start {} as {} ends, and shorten it to {} or less.", clamps.name,
                       tip_s > 0 ? "the tip" : clamps.sync_name, seconds_text(porch_s - tip_s));
  }
  if (video.has_sync_on_it()) {
    return fmt::format(
        "{} needs {} of black after the tip, so this mode needs a longer back porch, or video "
        "without the sync on it.",
        clamps.name, seconds_text(clamps.least_width_s > 0 ? clamps.least_width_s : width_s));
  }
  return fmt::format(
      "{0} needs {1} of black after {2}, so this mode needs a longer back porch. Or cut {2} short, "
      "and start {0} {3} or more before the sync's trailing edge.",
      clamps.name, seconds_text(clamps.least_width_s), clamps.sync_name,
      seconds_text(std::max(width_s, clamps.least_width_s) - porch_s));
}

plot clamp_plot(const video_inputs& video, const clamp_case& clamps, std::size_t input,
                time_span sync, time_span pulse) {
  const double margin_s = video.line_s() / 25;
  const time_span shown{
      sync.from_s - margin_s,
      std::max(pulse.to_s, std::min(video.picture_start_s(input, sync), sync.to_s + 5 * margin_s)) +
          margin_s};
  plot graph = video.line_plot(input, sync, shown, clamps.name + " over the video");
  graph.bands.push_back({-sync.length_s() * 1e6, 0, clamps.sync_name});
  clamps.pulses.shade(graph, shown, sync.to_s, clamps.name, true);
  return graph;
}

bool examine_clamp_position(inquiry& search, const video_inputs& video, const clamp_case& clamps) {
  search.examines("the clamp's position");
  if (!search.is_off()) return false;
  const clamp_miss miss = worst_miss(video, clamps);
  if (miss.size_lsb < 0.4) return false;
  const double porch_s = video.picture_start_s(miss.input, miss.sync) - miss.sync.to_s;
  // The tip may last longer than the sync pulse that the chip gets.
  double tip_s = 0;
  const double black_v = video.black_in(miss.input, miss.sync).volts;
  while (miss.is_on_tip && tip_s < porch_s &&
         video.volts_at(miss.input, miss.sync.to_s + tip_s) < black_v - 0.02)
    tip_s += 10e-9;
  const std::string fault =
      miss.is_on_tip ? "on the sync tip of " + std::string(video.name(miss.input))
                     : fmt::format("but the picture starts at {}", seconds_text(porch_s));
  suspect& added = search.add(
      standing::mistake, "clamp_position",
      fmt::format(
          "{} lasts from {} to {} after {} ends, {}. The clamp takes what is under the "
          "pulse for black, and is up to {} off. {}",
          clamps.name, seconds_text(miss.pulse.from_s - miss.sync.to_s),
          seconds_text(miss.pulse.to_s - miss.sync.to_s), clamps.sync_name, fault,
          lsb_text(std::min(miss.size_lsb, 255.0)),
          clamps.advice.empty() ? clamp_window(video, clamps, porch_s, tip_s) : clamps.advice),
      miss.pulse.from_s, miss.size_lsb);
  added.graph = clamp_plot(video, clamps, miss.input, miss.sync, miss.pulse);
  return search.would_name(added);
}

void examine_droop(inquiry& search, const clamp_case& clamps) {
  search.examines("droop");
  const double period_s = clamps.pulses.period_s();
  const double size_lsb = std::abs(clamps.leak_v_per_s) * period_s * clamps.lsb_per_v[0];
  if (size_lsb < 0.5) return;
  search.add(size_lsb > sound_droop_share * 256 ? standing::mistake : standing::limit,
             "clamp_droop",
             fmt::format("leakage moves black by {} in the {} between two clamp pulses. Use a "
                         "larger clamp capacitor, or clamp more often.",
                         lsb_text(size_lsb), seconds_text(period_s)),
             clamps.pulses.pulses.back().from_s, size_lsb);
}

}  // namespace afesim
