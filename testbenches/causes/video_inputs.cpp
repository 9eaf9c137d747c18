#include "testbenches/causes/video_inputs.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include <fmt/core.h>

#include "stimuli/sources/video_output.hpp"

namespace afesim {

namespace {

double volts_of(const waveform& wave, double time_s, double now_s) {
  const double at_s = std::clamp(time_s, 0.0, now_s);
  return clamped_to_rails(wave.piece_at(at_s).volts_at(at_s));
}

/// A sync on the video is about 0.3 V deep.
bool is_sync_depth(double volts) {
  return volts > 0.15 && volts < 0.45;
}

/// Early in a sync pulse, but behind a slow edge.
double early_in_s(time_span sync) {
  return sync.from_s + std::min(sync.length_s() / 2, 150e-9);
}

}  // namespace

video_inputs::video_inputs(const pin_list& pins, const std::array<const char*, count>& names,
                           const played_video* played, const picture* codes,
                           const pulse_train& sync, double whole_sync_s)
    : pins_(pins), names_(names), played_(played), codes_(codes), sync_(sync) {
  for (std::size_t i = 0; i < count; ++i) {
    known_since_s_ = std::max(known_since_s_, pins[i]->known_since_s());
    const auto* ours = dynamic_cast<const video_output*>(&wave(i));
    meant_[i] = ours != nullptr ? &ours->clean : &wave(i);
    if (ours != nullptr) blanking_codes_[i] = ours->blanking_code;
  }
  line_s_ = played == nullptr ? sync.period_s() : 1 / played->mode.line_hz();
  if (played == nullptr) {
    const double width_s = std::max(sync.width_s(), whole_sync_s);
    for (std::size_t i = 0; i < count; ++i) {
      has_tips_[i] = shows_tips(i);
      if (!has_tips_[i]) porches_s_[i] = usual_porch_s(i, width_s);
    }
    return;
  }
  if (played->codes != nullptr) codes_ = played->codes;
  lines_ = lines_on(wave(0), played->mode, played->start_s);
  const std::int64_t lines = lines_->line_at(now_s_);
  known_since_s_ = std::max(
      known_since_s_, lines_->time_of(std::max<std::int64_t>(lines - played->mode.v.total(), 0)));
  for (std::int64_t line = lines - 1; line >= 0 && lines_->time_of(line) >= known_since_s_;
       --line) {
    if (const auto row = played->mode.row_of_line(lines_->place_of(line)))
      rows_.push_back({*row, lines_->time_of(line)});
  }
  // A sync separator's pulse lags the video.
  const double lag_s = sync.latest(
      [&](std::size_t i) { return since_line_start_s(sync.pulses[i].from_s + 1e-9) - 1e-9; });
  if (lag_s > 1e-9 && lag_s < played->mode.h.first_active() / played->mode.pixel_hz)
    sync_lag_s_ = lag_s;
}

double video_inputs::volts_at(std::size_t input, double time_s) const {
  return volts_of(wave(input), time_s, now_s_);
}

double video_inputs::meant_v(std::size_t input, double time_s) const {
  return volts_of(*meant_.at(input), time_s, now_s_);
}

// Over a period of a colour burst, and of some noise.
double video_inputs::mean_v(std::size_t input, double middle_s) const {
  constexpr int points = 8;
  double sum_v = 0;
  for (int i = 0; i < points; ++i) sum_v += volts_at(input, middle_s + (i - 3.5) * 30e-9);
  return sum_v / points;
}

// Real video has slow edges, but mostly the same level on both sides of its tips.
bool video_inputs::shows_tips(std::size_t input) const {
  const std::vector<time_span> syncs = latest_syncs(32);
  const auto has_tip = [&](time_span sync) {
    const double depth_v = porch_v(input, sync) - mean_v(input, (sync.from_s + sync.to_s) / 2);
    return sync.length_s() > 1.5e-6 && depth_v > 0.1 &&
           std::abs(mean_v(input, sync.from_s - 500e-9) - porch_v(input, sync)) < depth_v / 4;
  };
  return 2 * static_cast<std::size_t>(std::count_if(syncs.begin(), syncs.end(), has_tip)) >
         syncs.size();
}

// The pulse may lag the tip, or be cut short, so this follows the video to the tip's own ends.
// Blanking between two grey pixels looks the same, but is longer than the sync.
std::optional<double> video_inputs::porch_beside_tip_s(std::size_t input, time_span sync,
                                                       double width_s) const {
  const double within_s = early_in_s(sync), tip_v = volts_at(input, within_s);
  const auto height_v = [&](double time_s) { return volts_at(input, time_s) - tip_v; };
  const auto end_s = [&](double step_s) {
    double time_s = within_s;
    while (std::abs(time_s - within_s) < 1.2 * width_s && std::abs(height_v(time_s)) < 0.1)
      time_s += step_s;
    return time_s;
  };
  const double from_s = end_s(-width_s / 128), to_s = end_s(width_s / 128);
  if (std::abs(to_s - from_s - width_s) > width_s / 10) return {};
  const auto foot_s = [&](double time_s, double step_s) {
    while (std::abs(height_v(time_s + step_s)) > std::abs(height_v(time_s)) + 0.002)
      time_s += step_s;
    return time_s + step_s / 2;
  };
  const double front_s = foot_s(from_s, -20e-9), back_s = foot_s(to_s, 20e-9);
  if (is_sync_depth(height_v(front_s))) return front_s - sync.from_s;
  // Tri-level sync is above black, and follows a half that is as far below it.
  if (is_sync_depth(-height_v(back_s)) && is_sync_depth(height_v(back_s) - height_v(front_s)))
    return back_s - sync.from_s;
  return {};
}

std::optional<double> video_inputs::usual_porch_s(std::size_t input, double width_s) const {
  const std::vector<time_span> syncs = latest_syncs(64);
  record porches_s;
  for (const time_span sync : syncs) {
    if (const auto porch_s = porch_beside_tip_s(input, sync, width_s))
      porches_s.push_back(*porch_s);
  }
  if (2 * porches_s.size() <= syncs.size()) return {};
  return median_of(porches_s);
}

double video_inputs::pixel_end_s(double line_start_s, double pixel) const {
  return line_start_s + (pixel + played_->level_point) / played_->mode.pixel_hz;
}

double video_inputs::since_line_start_s(double time_s) const {
  return time_s - lines_->time_of(lines_->line_at(time_s));
}

std::optional<time_span> video_inputs::sync_at(double time_s) const {
  if (played_ == nullptr) {
    const std::optional<time_span> sync = sync_.pulse_before(time_s);
    const bool is_known = sync && sync->from_s > known_since_s_ + 1e-6;
    return is_known && time_s - sync->from_s < line_s_ ? sync : std::nullopt;
  }
  const video_timing& mode = played_->mode;
  const double from_s = lines_->time_of(lines_->line_at(time_s + 1e-9 * line_s_));
  if (from_s < known_since_s_) return {};
  return time_span{from_s,
                   from_s + (mode.h.sync + mode.sync_overrun) / mode.pixel_hz + sync_lag_s_};
}

video_inputs::black_level video_inputs::black_in(std::size_t input, time_span sync) const {
  if (played_ != nullptr) {
    const video_axis& line = played_->mode.h;
    const double pixel = line.back_porch != 0    ? line.sync + std::floor(line.back_porch / 2.0)
                         : line.front_porch != 0 ? -1
                                                 : std::floor(line.sync / 2.0);
    const double volts = meant_v(input, pixel_end_s(sync.from_s, pixel));
    return {volts, volts,
            std::abs(volts -
                     meant_v(input, pixel_end_s(sync.from_s, std::floor(line.sync / 2.0)))) > 0.1};
  }
  if (has_tips_.at(input)) return {porch_v(input, sync), porch_v(input, sync), true};
  if (const std::optional<double> porch_s = porches_s_.at(input)) {
    const double volts = volts_at(input, sync.from_s + *porch_s);
    return {volts, volts, true};
  }

  // The sync's width is not known. A slicer's pulse may lag the tip by half a microsecond.
  const double within_s = early_in_s(sync);
  const auto step_v = [&](std::size_t each, double before_s) {
    const double depth_v = volts_at(each, sync.from_s - before_s) - volts_at(each, within_s);
    return is_sync_depth(std::abs(depth_v)) ? depth_v : 0;
  };
  const double level_v = volts_at(input, within_s);
  if (const double depth_v = step_v(input, 40e-9); depth_v > 0)
    return {level_v + depth_v, level_v + depth_v, true};
  // The picture may be nearer than that, so the first level before the tip counts.
  double depth_v = 0;
  for (int i = 1; i <= 6 && depth_v == 0; ++i) depth_v = step_v(input, i * 100e-9);
  return {level_v, level_v + depth_v};
}

double video_inputs::picture_start_s(std::size_t input, time_span sync) const {
  if (played_ != nullptr)
    return sync.from_s + played_->mode.h.first_active() / played_->mode.pixel_hz;
  const double black_v = black_in(input, sync).volts;
  double time_s = sync.to_s;
  while (time_s < sync.from_s + line_s_ &&
         (has_tips_.at(input) ? mean_v(input, time_s) - 0.05 : volts_at(input, time_s)) <
             black_v + 0.02)
    time_s += 5e-9;
  return time_s;
}

plot video_inputs::line_plot(std::size_t input, time_span sync, time_span shown,
                             std::string title) const {
  constexpr int points = 400;
  plot graph{std::move(title),
             "time from the end of the sync (us)",
             fmt::format("{} (V)", name(input)),
             {},
             {}};
  for (int i = 0; i <= points; ++i) {
    const double time_s = shown.from_s + shown.length_s() * i / points;
    graph.points.add((time_s - sync.to_s) * 1e6, volts_at(input, time_s));
  }
  return graph;
}

bool video_inputs::has_sync_on_it() const {
  if (played_ == nullptr) return has_tips_[0] || has_tips_[1] || porches_s_[0] || porches_s_[1];
  return !rows_.empty() && black_in(1, {rows_.front().start_s, rows_.front().start_s}).has_tip;
}

bool video_inputs::is_in_picture_line(double time_s) const {
  return time_s >= known_since_s_ &&
         played_->mode.row_of_line(lines_->place_of(lines_->line_at(time_s)));
}

bool video_inputs::is_in_picture(double time_s) const {
  const video_timing& mode = played_->mode;
  return is_in_picture_line(time_s) &&
         static_cast<unsigned>(since_line_start_s(time_s) * mode.pixel_hz) - mode.h.first_active() <
             mode.h.active;
}

std::optional<video_inputs::edge> video_inputs::largest_step(std::size_t input) const {
  std::optional<edge> found;
  int largest = 0;
  const auto blank = static_cast<int>(blanking_codes_[input]);
  for (const row_time& each : rows_) {
    const std::uint16_t* codes = codes_->pixel(0, each.row) + input;
    // Into each pixel, and out of the last one.
    int before = blank, most = 0;
    unsigned at = 0;
    for (unsigned column = 0; column <= codes_->width; ++column) {
      const int code = column < codes_->width ? codes[count * column] : blank;
      const int step = std::abs(code - std::exchange(before, code));
      if (step > most) most = step, at = column;
    }
    if (most <= largest) continue;
    largest = most;
    const double pixel = played_->mode.h.first_active() + at;
    found = {input, each.start_s + pixel / played_->mode.pixel_hz,
             std::abs(meant_v(input, pixel_end_s(each.start_s, pixel)) -
                      meant_v(input, pixel_end_s(each.start_s, pixel - 1))),
             static_cast<double>(most)};
    if (largest > 0.85 * codes_->top_code) break;
  }
  return found && found->size > 0 ? found : std::nullopt;
}

std::vector<video_inputs::edge> video_inputs::largest_steps() const {
  std::vector<edge> steps;
  for (std::size_t input = 0; input < count; ++input) {
    if (const std::optional<edge> step = largest_step(input)) steps.push_back(*step);
  }
  std::stable_sort(steps.begin(), steps.end(), [](const edge& one, const edge& other) {
    return one.size_lsb > other.size_lsb;
  });
  return steps;
}

std::optional<double> video_inputs::volts_per_code(std::size_t input) const {
  std::optional<double> found;
  int furthest = 3;
  for (const row_time& each : rows_) {
    const auto height_at = [&, codes = codes_->pixel(0, each.row) + input](unsigned column) {
      return codes[count * column] - static_cast<int>(blanking_codes_[input]);
    };
    // The last of equal pixels has settled best.
    unsigned best = 0;
    for (unsigned column = 0; column < codes_->width; ++column) {
      if (std::abs(height_at(column)) >= std::abs(height_at(best))) best = column;
    }
    if (std::abs(height_at(best)) <= furthest) continue;
    furthest = std::abs(height_at(best));
    const video_timing& mode = played_->mode;
    const time_span sync{each.start_s, each.start_s + mode.h.sync / mode.pixel_hz};
    found = (meant_v(input, pixel_end_s(each.start_s, mode.h.first_active() + best)) -
             black_in(input, sync).volts) /
            height_at(best);
    if (furthest > 0.3 * codes_->top_code) break;
  }
  return found;
}

double video_inputs::error_lsb(std::size_t input,
                               const std::function<double(double)>& converted) const {
  const double top = codes_->top_code;
  if (std::abs(converted(0)) <= 0.5 && std::abs(converted(top) - top) <= 0.5) return 0;
  std::vector<std::uint8_t> is_played(std::size_t{1} << 16);
  for (std::size_t i = input; i < codes_->codes.size(); i += count) is_played[codes_->codes[i]] = 1;
  double largest = 0;
  for (unsigned code = 0; code <= codes_->top_code; ++code) {
    if (is_played[code] != 0)
      largest = std::max(largest, std::abs(std::clamp(converted(code), 0.0, top) - code));
  }
  return largest;
}

std::vector<time_span> video_inputs::latest_syncs(std::size_t most) const {
  std::vector<time_span> syncs;
  for (auto each = sync_.pulses.rbegin(); each != sync_.pulses.rend() && syncs.size() < most;
       ++each) {
    if (each->from_s > known_since_s_ + 1e-6 && each->from_s + line_s_ < now_s_)
      syncs.push_back(*each);
  }
  return syncs;
}

double video_inputs::peak_v(std::size_t input) const {
  constexpr int points = 199;
  double peak = 0;
  for (const time_span sync : latest_syncs(256)) {
    const black_level black = black_in(input, sync);
    for (int i = 0; i < points; ++i) {
      peak = std::max(peak, volts_at(input, sync.from_s + line_s_ * i / points) -
                                std::max(black.volts, black.or_volts));
    }
  }
  return peak;
}

std::vector<video_inputs::edge> video_inputs::busy_edges() const {
  constexpr std::size_t many = 16, most_pieces = 20000;
  constexpr double least_v = 0.05;
  std::vector<edge> few;
  for (const time_span sync : latest_syncs(128)) {
    for (std::size_t input = 0; input < count; ++input) {
      std::vector<edge> edges;
      waveform::piece piece = wave(input).piece_at(sync.to_s + 50e-9);
      for (std::size_t i = 0; i < most_pieces && piece.end_s < sync.from_s + line_s_ - 50e-9; ++i) {
        const double before_v = piece.volts_at(piece.end_s);
        piece = wave(input).piece_at(piece.end_s);
        const double size = std::abs(
            (piece.slope_v_per_s == 0 ? piece.start_v : piece.volts_at(piece.end_s)) - before_v);
        // A slow recording has a corner at each of its own samples, which are no pixels.
        const double length_s = piece.end_s - piece.start_s;
        const bool is_sample =
            piece.slope_v_per_s != 0 && length_s > 10e-9 && std::isfinite(length_s) &&
            wave(input).piece_at(piece.end_s).end_s - piece.end_s > 0.99 * length_s &&
            wave(input).piece_at(piece.end_s).end_s - piece.end_s < 1.01 * length_s;
        if (size > least_v && std::isfinite(size) && !is_sample)
          edges.push_back({input, piece.start_s, size});
      }
      if (edges.size() >= many) return edges;
      if (few.size() < many) few.insert(few.end(), edges.begin(), edges.end());
    }
  }
  return few;
}

}  // namespace afesim
