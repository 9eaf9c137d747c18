#include "stimuli/sources/rgb_sync.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "models/blocks/pole.hpp"
#include "models/core/bisect.hpp"
#include "stimuli/sources/cable.hpp"
#include "stimuli/sources/pieces.hpp"

namespace afesim {

namespace {

constexpr double glitch_s = 20e-9;

}  // namespace

std::vector<sync_pulse> sync_pattern::pulses_of(std::int64_t line) const {
  using fault = rgb_source::sync_fault;
  const video_timing& timing = lines.timing();
  const unsigned place = lines.place_of(line);
  const std::int64_t frame = first_frame + line / timing.v.total();
  const double half = timing.h.total() / 2.0, normal = timing.h.sync + timing.sync_overrun;
  std::vector<sync_pulse> pulses = given.composite_sync || given.separator
                                       ? composite_pulses(timing, place, half, normal)
                                       : std::vector<sync_pulse>{{0, normal}};
  const bool has_room = pulses.back().start + pulses.back().width < half;
  for (const fault& each : given.sync_faults) {
    if (each.line != place || (each.frame && *each.frame != frame)) continue;
    if (each.kind == fault::missing) pulses.clear();
    if (each.kind == fault::doubled && has_room) pulses.push_back({half, normal});
    if (each.kind == fault::glitch && has_room)
      pulses.push_back({half, glitch_s * timing.pixel_hz});
  }
  // A short line cuts its last pulse, and leaves the next one its edge.
  const double pixels = (lines.time_of(line + 1) - lines.time_of(line)) * timing.pixel_hz;
  if (pixels > timing.h.total() - 1e-3) return pulses;
  const double end = pixels - normal / 2;
  while (!pulses.empty() && pulses.back().start >= end) pulses.pop_back();
  if (!pulses.empty())
    pulses.back().width = std::min(pulses.back().width, end - pulses.back().start);
  return pulses;
}

std::vector<sync_tips::step> sync_tips::steps_of(std::int64_t line) const {
  const double depth_v = sync_depth_v(pattern_.given);
  std::vector<step> steps;
  for (const sync_pulse& pulse : pattern_.pulses_of(line)) {
    const auto add = [&](double widths, double volts) {
      steps.push_back({pattern_.lines.time_of(line, pulse.start + widths * pulse.width), volts});
    };
    if (pulse.is_tri_level) add(-1, -depth_v);
    add(0, pulse.is_tri_level ? 2 * depth_v : -depth_v);
    add(1, pulse.is_tri_level ? -depth_v : depth_v);
  }
  return steps;
}

waveform::piece sync_tips::piece_at(double time_s) const {
  if (time_s < from_s_ || time_s >= to_s_) {
    const std::int64_t line = pattern_.lines.line_at(time_s);
    from_s_ = pattern_.lines.time_of(line);
    to_s_ = pattern_.lines.time_of(line + 1);
    steps_ = steps_of(line);
    for (const step& each : steps_of(line + 1)) steps_.push_back(each);
  }
  piece sum{std::max(from_s_, 0.0), to_s_, 0, 0};
  for (const step& each : steps_)
    sum = summed(sum, ramp_piece(each.time_s, pattern_.given.edge_s, each.volts, time_s));
  return sum;
}

void sync_tips::add_to(const sampling& request, float* volts) const {
  piece latest;
  for (std::size_t i = 0; i < request.count; ++i) {
    const double time_s = request.time_s(i);
    if (time_s < latest.start_s || time_s >= latest.end_s) latest = piece_at(time_s);
    const bool has_settled =
        latest.slope_v_per_s == 0 && time_s - latest.start_s >= pole_memory * request.tau_s;
    volts[i] +=
        static_cast<float>(has_settled ? latest.start_v : behind_pole(time_s, request.tau_s));
  }
}

double sync_tips::mean_v() const {
  const video_timing& timing = pattern_.lines.timing();
  double pixels = 0;
  for (unsigned line = 0; line < timing.v.total(); ++line) {
    for (const sync_pulse& pulse : pattern_.pulses_of(line))
      pixels += pulse.is_tri_level ? 0 : pulse.width;
  }
  return -sync_depth_v(pattern_.given) * pixels / timing.h.total() / timing.v.total();
}

sync_lags sync_lags_of(const video_timing& timing, const rgb_source::parameters& given) {
  if (!given.separator) return {};
  const double share = given.separator->threshold_v / sync_depth_v(given);
  if (!(share > 0 && share < 1)) return {0, 0, 0, false};
  const unit_step step(given.edge_s);
  const cable_wire green(step, given.cable, 1, 0);
  const auto crossing_s = [&](double level) {
    const auto is_below = [&](double time_s) {
      return green.piece_at(time_s).volts_at(time_s) < level;
    };
    // An echo may take it back, so the search goes from one corner to the next.
    const double settled_s = 2 * unit_step::start_s + given.edge_s + green.memory_s();
    double from_s = 0, to_s = 0;
    while (is_below(to_s) && to_s < settled_s)
      from_s = std::exchange(to_s, green.piece_at(to_s).end_s);
    return bisect(is_below, from_s, std::min(to_s, settled_s), 40).second;
  };
  // Tri-level sync is taken where it crosses black, in the middle of its double step.
  const double leading_s = crossing_s(timing.has_tri_level_sync ? 0.5 : share);
  const double slope_v_per_s = green.piece_at(leading_s).slope_v_per_s * sync_depth_v(given) *
                               (timing.has_tri_level_sync ? 2 : 1);
  const double delay_s = given.separator->delay_s - unit_step::start_s;
  return {leading_s + delay_s, crossing_s(1 - share) + delay_s,
          slope_v_per_s > 0 ? given.cable.noise_v / slope_v_per_s : 0};
}

}  // namespace afesim
