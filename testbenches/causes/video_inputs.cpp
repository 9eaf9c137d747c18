#include "testbenches/causes/video_inputs.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include <fmt/core.h>

namespace afesim {

video_inputs::video_inputs(const pin_list& pins, const std::array<const char*, count>& names,
                           const played_video* played, const picture* codes,
                           const pulse_train& sync)
    : pins_(pins), names_(names), played_(played), codes_(codes), sync_(sync) {
  for (const analog_input* pin : pins)
    known_since_s_ = std::max(known_since_s_, pin->known_since_s());
  line_s_ = played == nullptr ? sync.period_s() : 1 / played->mode.line_hz();
  if (played == nullptr) return;
  const unsigned total = played->mode.v.total();
  const auto lines = static_cast<std::int64_t>((timebase().now_s() - played->start_s) / line_s_);
  known_since_s_ = std::max(
      known_since_s_,
      played->start_s + static_cast<double>(std::max<std::int64_t>(lines - total, 0)) * line_s_);
  for (std::int64_t line = lines - 1; line >= 0; --line) {
    const double start_s = played->start_s + static_cast<double>(line) * line_s_;
    if (start_s < known_since_s_) break;
    if (const auto row = played->mode.row_of_line(static_cast<unsigned>(line % total)))
      rows_.push_back({*row, start_s});
  }
}

double video_inputs::volts_at(std::size_t input, double time_s) const {
  const double at_s = std::clamp(time_s, 0.0, timebase().now_s());
  return clamped_to_rails(wave(input).piece_at(at_s).volts_at(at_s));
}

double video_inputs::pixel_end_s(double line_start_s, double pixel) const {
  return line_start_s + (pixel + 0.999) / played_->mode.pixel_hz;
}

std::optional<time_span> video_inputs::sync_at(double time_s) const {
  if (played_ == nullptr) {
    const std::optional<time_span> sync = sync_.pulse_before(time_s);
    const bool is_known = sync && sync->from_s > known_since_s_ + 1e-6;
    return is_known && time_s - sync->from_s < line_s_ ? sync : std::nullopt;
  }
  const double from_s =
      played_->start_s + std::floor((time_s - played_->start_s) / line_s_ + 1e-9) * line_s_;
  if (from_s < known_since_s_) return {};
  return time_span{from_s, from_s + played_->mode.h.sync / played_->mode.pixel_hz};
}

video_inputs::black_level video_inputs::black_in(std::size_t input, time_span sync) const {
  if (played_ != nullptr) {
    const video_axis& line = played_->mode.h;
    const double pixel = line.back_porch != 0    ? line.sync + std::floor(line.back_porch / 2.0)
                         : line.front_porch != 0 ? -1
                                                 : std::floor(line.sync / 2.0);
    const double volts = volts_at(input, pixel_end_s(sync.from_s, pixel));
    return {volts, volts, volts - volts_at(input, (sync.from_s + sync.to_s) / 2) > 0.1};
  }
  // A sync on the video is about 0.3 V deep, and a slicer's pulse may lag it by half a microsecond.
  const double within_s = sync.from_s + std::min(sync.length_s() / 2, 150e-9);
  const auto step_v = [&](std::size_t each, double before_s) {
    const double depth_v = volts_at(each, sync.from_s - before_s) - volts_at(each, within_s);
    return std::abs(depth_v) > 0.15 && std::abs(depth_v) < 0.45 ? depth_v : 0;
  };
  const double level_v = volts_at(input, within_s);
  if (const double depth_v = step_v(input, 40e-9); depth_v > 0)
    return {level_v + depth_v, level_v + depth_v, true};
  const double depth_v = step_v(input, 600e-9);
  return {level_v, level_v + depth_v};
}

double video_inputs::picture_start_s(std::size_t input, time_span sync) const {
  if (played_ != nullptr)
    return sync.from_s + played_->mode.h.first_active() / played_->mode.pixel_hz;
  const double black_v = black_in(input, sync).volts;
  double time_s = sync.to_s;
  while (time_s < sync.from_s + line_s_ && volts_at(input, time_s) < black_v + 0.02) time_s += 5e-9;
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

bool video_inputs::is_in_picture(double time_s) const {
  if (time_s < known_since_s_) return false;
  const video_timing& mode = played_->mode;
  const auto pixel = static_cast<std::uint64_t>((time_s - played_->start_s) * mode.pixel_hz);
  return static_cast<unsigned>(pixel % mode.h.total()) - mode.h.first_active() < mode.h.active &&
         mode.row_of_line(static_cast<unsigned>(pixel / mode.h.total() % mode.v.total()));
}

std::optional<video_inputs::edge> video_inputs::largest_step(
    const std::array<unsigned, count>& blanking_codes) const {
  std::optional<edge> found;
  int largest = 0;
  for (const row_time& each : rows_) {
    const std::uint16_t* codes = codes_->pixel(0, each.row);
    const std::size_t length = count * codes_->width;
    // Into each pixel, and out of the last one.
    const auto step_at = [&](std::size_t i) {
      const auto blank = static_cast<int>(blanking_codes[i % count]);
      return std::abs((i < length ? codes[i] : blank) - (i < count ? blank : codes[i - count]));
    };
    int most = 0;
    for (std::size_t i = 0; i < count; ++i)
      most = std::max({most, step_at(i), step_at(length + i)});
    for (std::size_t i = count; i < length; ++i)
      most = std::max(most, std::abs(codes[i] - codes[i - count]));
    if (most <= largest) continue;
    largest = most;
    std::size_t at = 0;
    while (step_at(at) != most) ++at;
    const std::size_t column = at / count;
    const double pixel = played_->mode.h.first_active() + static_cast<double>(column);
    found = {at % count, each.start_s + pixel / played_->mode.pixel_hz,
             std::abs(volts_at(at % count, pixel_end_s(each.start_s, pixel)) -
                      volts_at(at % count, pixel_end_s(each.start_s, pixel - 1))),
             static_cast<double>(most)};
    if (largest > 0.85 * codes_->top_code) break;
  }
  return found && found->size > 0 ? found : std::nullopt;
}

std::optional<double> video_inputs::volts_per_code(std::size_t input,
                                                   unsigned blanking_code) const {
  std::optional<double> found;
  int furthest = 3;
  for (const row_time& each : rows_) {
    const auto height_at = [&, codes = codes_->pixel(0, each.row) + input](unsigned column) {
      return codes[count * column] - static_cast<int>(blanking_code);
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
    found = (volts_at(input, pixel_end_s(each.start_s, mode.h.first_active() + best)) -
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
    if (each->from_s > known_since_s_ + 1e-6 && each->from_s + line_s_ < timebase().now_s())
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
        if (size > least_v && std::isfinite(size)) edges.push_back({input, piece.start_s, size});
      }
      if (edges.size() >= many) return edges;
      if (few.size() < many) few.insert(few.end(), edges.begin(), edges.end());
    }
  }
  return few;
}

}  // namespace afesim
