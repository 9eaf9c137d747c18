#include "testbenches/causes/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include <fmt/core.h>

namespace afesim {

step_errors::step_errors(const video_inputs& video, const std::vector<video_inputs::edge>& steps,
                         double pixel_s, const response& seen_v)
    : time_s_(steps.front().time_s), pixel_s_(pixel_s) {
  const double level_point = video.played() != nullptr ? video.played()->level_point : 0.999;
  for (const video_inputs::edge& step : steps) {
    const double settled_v = video.meant_v(step.input, step.time_s + level_point * pixel_s);
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const double after_s = (static_cast<double>(bin) + 0.5) * pixel_s / bins;
      errors_lsb_[bin] =
          std::max(errors_lsb_[bin],
                   std::abs(seen_v(video.wave(step.input), step.time_s + after_s) - settled_v) *
                       step.size_lsb / step.size);
      if (after_s < level_point * pixel_s &&
          std::abs(video.volts_at(step.input, step.time_s + after_s) - settled_v) >
              step.size / 1000)
        edge_s_ = std::max(edge_s_, after_s + 0.5 * pixel_s / bins);
    }
  }
}

std::size_t step_errors::bin_of(double after_s) const {
  const double pixels = after_s / pixel_s_;
  return static_cast<std::size_t>((pixels - std::floor(pixels)) * bins) % bins;
}

void step_errors::add_sample(double after_s) {
  const std::size_t bin = bin_of(after_s);
  const auto angle = static_cast<float>((static_cast<double>(bin) + 0.5) * turn_rad / bins);
  is_hit_[bin] = true;
  cosines_ += std::cos(angle);
  sines_ += std::sin(angle);
  ++samples_;
}

void step_errors::add_samples(const clock_engine& engine, const video_inputs& video, double delay_s,
                              double since_s) {
  const timebase time;
  for (const ticks mark : engine.marks()) {
    const double time_s = time.seconds(mark) + delay_s;
    if (time_s > since_s && video.is_in_picture(time_s))
      add_sample(video.since_line_start_s(time_s));
  }
}

double step_errors::mean_s() const {
  return std::fmod(std::atan2(sines_, cosines_) / turn_rad + 1, 1) * pixel_s_;
}

double step_errors::spread_s() const {
  const double length = std::clamp(std::hypot(sines_, cosines_) / samples_, 0.2, 1.0);
  return std::sqrt(-2 * std::log(length)) / turn_rad * pixel_s_;
}

double step_errors::of_mean_sample(double shift_s) const {
  return errors_lsb_[bin_of(mean_s() + shift_s)];
}

double step_errors::of_worst_sample(double shift_s) const {
  const std::size_t shift = bin_of(shift_s + 0.5 * pixel_s_ / bins);
  double worst_lsb = 0;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    if (is_hit_[bin]) worst_lsb = std::max(worst_lsb, errors_lsb_[(bin + shift) % bins]);
  }
  return worst_lsb;
}

namespace {

double shift_to_s(const sampling_case& clock, unsigned phase) {
  return (static_cast<double>(phase) - clock.phase.value_or(0)) * clock.step_s;
}

std::string window_text(const phase_window& good, const sampling_case& clock) {
  const unsigned last = (good.first + good.length - 1) % sampling_steps;
  if (!clock.phase) {
    return fmt::format("With the clock {} to {} later, the error is within {}.",
                       seconds_text(good.first * clock.step_s),
                       seconds_text((good.first + good.length - 1) * clock.step_s),
                       lsb_text(good.good_lsb));
  }
  if (good.length == 1)
    return fmt::format("Only phase {} is within {}.", last, lsb_text(good.good_lsb));
  return fmt::format("Phases {} to {} are within {}, and {} is their middle.", good.first, last,
                     lsb_text(good.good_lsb), good.middle());
}

plot phase_plot(const phase_window& good, const sampling_case& clock) {
  const double scale = clock.phase ? 1 : clock.step_s * 1e9;
  plot graph{"The error on the picture's largest step",
             clock.phase ? "phase" : "delay of the clock (ns)",
             "error (LSB)",
             {},
             {}};
  for (unsigned phase = 0; phase < sampling_steps; ++phase)
    graph.points.add(phase * scale, good.errors_lsb[phase]);
  const unsigned last = good.first + good.length - 1;
  graph.bands.push_back({good.first * scale, std::min(last, sampling_steps - 1) * scale, "best"});
  if (last >= sampling_steps) graph.bands.push_back({0, (last - sampling_steps) * scale, "best"});
  const double present = clock.phase.value_or(0);
  graph.bands.push_back({present, present, "now", true});
  return graph;
}

std::string place_text(const step_errors& errors) {
  const double before_next_s = errors.pixel_s() - errors.mean_s();
  if (errors.mean_s() < errors.edge_s()) {
    return fmt::format("samples fall {} after the pixels change, inside their {} edge",
                       seconds_text(errors.mean_s()), seconds_text(errors.edge_s()));
  }
  if (errors.of_worst_sample(-before_next_s) > errors.of_worst_sample(0) / 2 &&
      before_next_s < 5 * errors.spread_s()) {
    return fmt::format("samples fall {} before the pixels change, and jitter by {} RMS",
                       seconds_text(before_next_s), seconds_text(errors.spread_s()));
  }
  return fmt::format("samples fall {} after the pixels change, before the input has settled",
                     seconds_text(errors.mean_s()));
}

}  // namespace

phase_window::phase_window(const inquiry& search, const step_errors& errors,
                           const sampling_case& clock) {
  for (unsigned phase = 0; phase < sampling_steps; ++phase)
    errors_lsb[phase] = errors.of_worst_sample(shift_to_s(clock, phase));
  least_lsb = *std::min_element(errors_lsb.begin(), errors_lsb.end());
  good_lsb = std::max({1.0, 1.25 * least_lsb, least_lsb + search.corner_lsb() / 8});
  // From the present phase on, so that the nearer of two equal runs wins.
  for (unsigned step = 0; step < sampling_steps; ++step) {
    const unsigned from = (clock.phase.value_or(0) + step) % sampling_steps;
    unsigned run = 0;
    while (run < sampling_steps && errors_lsb[(from + run) % sampling_steps] <= good_lsb) ++run;
    if (run <= length) continue;
    first = from;
    length = run;
  }
}

void examine_sampling(inquiry& search, const step_errors& errors, const sampling_case& clock) {
  if (!errors.has_samples()) return;
  const phase_window good(search, errors, clock);
  const double present_lsb = errors.of_worst_sample(0);
  const double size_lsb = std::min(present_lsb, search.error_lsb());
  if (size_lsb < 0.5) return;
  double steady_lsb = unlimited;  // the least error, were there no jitter
  for (unsigned phase = 0; phase < sampling_steps; ++phase)
    steady_lsb = std::min(steady_lsb, errors.of_mean_sample(shift_to_s(clock, phase)));
  const double mean_lsb = errors.of_mean_sample(0);
  const bool has_better = good.least_lsb < present_lsb / 2;

  const auto add = [&](standing kind, const char* id, const std::string& message,
                       double size) -> suspect& {
    suspect& added = search.add(kind, id, message, errors.time_s(), size);
    added.graph = phase_plot(good, clock);
    return added;
  };
  const auto blame_phase = [&](standing kind, double size) {
    suspect& added =
        add(kind, "sampling_phase", place_text(errors) + ". " + window_text(good, clock), size);
    if (clock.phase) added.cure = clock.set_phase(good.middle());
  };
  // The corner's allowance has a share for an amplifier that never quite settles.
  const double excess_lsb = std::min(mean_lsb, size_lsb) - search.corner_lsb() / 2;
  const bool never_settles = steady_lsb > search.allowed_lsb();
  if (mean_lsb > search.tolerance_lsb() && clock.blame_cable && clock.blame_cable(size_lsb)) return;
  if (!never_settles && has_better && mean_lsb > 2 * steady_lsb &&
      excess_lsb > search.tolerance_lsb() + 0.5)
    return blame_phase(standing::mistake, size_lsb);

  if (never_settles || (!has_better && steady_lsb > present_lsb / 2)) {
    add(standing::limit, "bandwidth",
        fmt::format(
            "the video's edges take {} of each {} pixel, and the input does not settle at "
            "any phase: at least {} of a step remain. Use a faster source, a better cable, or a "
            "slower mode.",
            errors.edge_s() > 0.99 * errors.pixel_s() ? "all" : seconds_text(errors.edge_s()),
            seconds_text(errors.pixel_s()), lsb_text(steady_lsb)),
        size_lsb);
    return;
  }
  const std::string spread =
      fmt::format("the samples wander by {} RMS in a {} pixel, onto its edges",
                  seconds_text(errors.spread_s()), seconds_text(errors.pixel_s()));
  const bool is_spread = mean_lsb < present_lsb / 2 || errors.spread_s() > errors.pixel_s() / 16;
  if (is_spread && clock.sync_jitter_s > errors.spread_s() / 3) {
    add(standing::limit, "jitter",
        fmt::format("{}, as the sync jitters by {} RMS. Clean the sync.", spread,
                    seconds_text(clock.sync_jitter_s)),
        size_lsb);
  } else if (is_spread && clock.blame_loop && clock.blame_loop(size_lsb, spread)) {
    return;
  } else if (has_better || !is_spread) {
    blame_phase(standing::limit, size_lsb);
  } else {
    add(standing::limit, "jitter",
        spread + ", and no phase has room for that. Use faster edges, or a quieter clock.",
        size_lsb);
  }
}

double clock_period_s(const clock_engine& engine) {
  const auto& marks = engine.marks();
  if (marks.size() < 4) return 0;
  const std::size_t count = std::min<std::size_t>(marks.size() - 2, 512);
  return timebase().seconds(marks.back() - marks[marks.size() - 1 - count]) /
         static_cast<double>(count * clock_engine::words_per_mark);
}

double coherence(const std::vector<video_inputs::edge>& edges, double period_s) {
  std::complex<double> sum;
  for (const video_inputs::edge& each : edges)
    sum += std::polar(1.0, turn_rad * (each.time_s - edges.front().time_s) / period_s);
  return edges.empty() ? 0 : std::abs(sum) / static_cast<double>(edges.size());
}

}  // namespace afesim
