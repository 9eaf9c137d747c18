#include "afesim/rgb_source.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/noise.hpp"
#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/cable.hpp"
#include "stimuli/sources/pieces.hpp"
#include "stimuli/sources/rgb_sync.hpp"
#include "stimuli/sources/scan.hpp"
#include "stimuli/sources/video_output.hpp"

namespace afesim {

namespace {

constexpr double pin_bias_v = 2.5;  // assumed: half the supply
constexpr std::uint64_t jitter_stream = 1;
constexpr std::size_t green_plane = 1;

raster::levels levels_for(const video_timing& timing, const picture& image,
                          const rgb_source::parameters& given, double mean_tip_v) {
  if (image.planes != 3 || image.width != timing.h.active || image.height != timing.v.active) {
    throw input_error(fmt::format("the picture must be RGB and {}x{} for the mode {}",
                                  timing.h.active, timing.v.active, timing.name));
  }
  raster::check_edge(timing, given.edge_s);
  raster::levels scale;
  scale.volts_per_code = given.amplitude_v / image.top_code;
  scale.edge_s = given.edge_s;
  const double frame_pixels = static_cast<double>(timing.h.total()) * timing.v.total();
  for (std::size_t plane = 0; plane < 3; ++plane) {
    const unsigned blank = given.ypbpr && plane != green_plane ? (image.top_code + 1) / 2 : 0;
    std::int64_t sum = 0;
    for (std::size_t i = plane; i < image.codes.size(); i += 3)
      sum += image.codes[i] - std::int64_t{blank};
    const double mean_v = static_cast<double>(sum) / frame_pixels * scale.volts_per_code +
                          (plane == green_plane ? mean_tip_v : 0);
    scale.blanking_codes.at(plane) = static_cast<std::uint16_t>(blank);
    scale.zero_v.at(plane) = given.offset_v + (given.ac_coupled ? pin_bias_v - mean_v : 0) -
                             blank * scale.volts_per_code;
  }
  return scale;
}

std::shared_ptr<const line_times> lines_for(const video_timing& timing, double start_s,
                                            const rgb_source::parameters& given,
                                            std::int64_t first_frame) {
  using fault = rgb_source::sync_fault;
  std::vector<uneven_lines::odd_line> odd_lines;
  for (const fault& each : given.sync_faults) {
    if ((each.kind != fault::short_line && each.kind != fault::long_line) ||
        each.line >= timing.v.total() || (each.frame && *each.frame < first_frame))
      continue;
    odd_lines.push_back({each.line, each.kind == fault::long_line ? each.time_s : -each.time_s,
                         each.frame ? std::optional(*each.frame - first_frame) : std::nullopt});
  }
  return std::make_shared<uneven_lines>(timing, start_s, std::move(odd_lines));
}

}  // namespace

struct rgb_source::player {
  /// One picture in one mode.
  struct showing {
    showing(double start_s, std::int64_t first_frame, const video_timing& timing,
            const picture& image, const parameters& given)
        : lines(lines_for(timing, start_s, given, first_frame)),
          sync{*lines, given, first_frame},
          tips(given.separator ? std::optional<sync_tips>(sync) : std::nullopt),
          scale(levels_for(timing, image, given, tips ? tips->mean_v() : 0)),
          video(lines, image, scale),
          lags(sync_lags_of(timing, given)) {}

    std::shared_ptr<const line_times> lines;
    sync_pattern sync;
    std::optional<sync_tips> tips;
    raster::levels scale;
    scan video;
    sync_lags lags;
  };

  struct plane : waveform {
    plane(const player& owner, std::size_t number) : source(owner), index(number) {}
    piece piece_at(double time_s) const override {
      const showing& shown = source.showing_at(time_s);
      const piece video = shown.video.piece_at(index, time_s);
      return has_tips(shown) ? summed(video, shown.tips->piece_at(time_s)) : video;
    }
    void sample(const sampling& request, float* volts) const override {
      if (request.count == 0) return;
      const showing& first = source.showing_at(request.times_s[0]);
      if (&first != &source.showing_at(request.times_s[request.count - 1])) {
        for (std::size_t i = 0; i < request.count; ++i) sample(request.part(i, 1), volts + i);
      } else if (!first.video.sample(index, request, volts)) {
        waveform::sample(request, volts);
      } else if (has_tips(first)) {
        first.tips->add_to(request, volts);
      }
    }
    // A new picture starts two lines ahead at the earliest.
    double foresight_s() const override {
      return 1 / source.showings.front()->lines->timing().line_hz();
    }
    bool has_tips(const showing& shown) const { return index == green_plane && shown.tips; }

    const player& source;
    std::size_t index;
    cable_wire wire{*this, source.given.cable, index, source.given.seed};
    video_output output{wire.is_perfect() ? static_cast<const waveform&>(*this) : wire, *this};
  };

  player(const video_timing& timing, const picture& image, parameters chosen)
      : given(std::move(chosen)) {
    show(0, 0, timing, image);
  }

  void show(double start_s, std::int64_t first_frame, const video_timing& timing,
            const picture& image) {
    const showing& added = *showings.emplace_front(
        std::make_unique<showing>(start_s, first_frame, timing, image, given));
    for (plane& each : planes) {
      each.output.lines = added.lines;
      each.output.blanking_code = added.scale.blanking_codes[each.index];
    }
  }

  const showing& showing_at(double time_s) const {
    for (const auto& each : showings) {
      if (time_s >= each->video.start_s()) return *each;
    }
    return *showings.back();
  }

  /// Of the latest picture. The sync threads look up to a line ahead.
  std::int64_t next_frame() const {
    const line_times& lines = *showings.front()->lines;
    return lines.frame_at(time.now_s() + 2 / lines.timing().line_hz()) + 1;
  }

  /// Calls visit(showing, line) for every line, for ever.
  template <class Visit>
  void for_each_line(Visit visit) const {
    const showing* shown = &showing_at(0);
    for (std::int64_t line = 0;; ++line) {
      if (shown->lines->place_of(line) == 0) {
        const showing* current = &showing_at(shown->lines->time_of(line, 0.5));
        if (std::exchange(shown, current) != current) line = 0;
      }
      visit(*shown, line);
    }
  }

  parameters given;
  timebase time;
  std::deque<std::unique_ptr<showing>> showings;  // the newest first
  std::array<plane, 3> planes{{{*this, 0}, {*this, 1}, {*this, 2}}};
};

rgb_source::rgb_source(const sc_core::sc_module_name& name, const video_timing& timing,
                       const picture& image, const parameters& given)
    : sc_module(name),
      player_(std::make_unique<player>(timing, image, given)),
      red("red", player_->planes[0].output),
      green("green", player_->planes[1].output),
      blue("blue", player_->planes[2].output),
      hsync("hsync", timing.h.sync_is_high != given.separator.has_value()),
      vsync("vsync", timing.v.sync_is_high != given.separator.has_value()) {
  if (!player_->showings.front()->lags.is_found) return;
  thread("drive_hsync", [this] { drive_hsync(); });
  thread("drive_vsync", [this] { drive_vsync(); });
}

rgb_source::rgb_source(const sc_core::sc_module_name& name, const video_timing& timing,
                       const picture& image)
    : rgb_source(name, timing, image, parameters{}) {}

rgb_source::~rgb_source() = default;

double rgb_source::next_frame_s() const {
  return player_->showings.front()->lines->frame_start_s(player_->next_frame());
}

double rgb_source::play(const video_timing& timing, const picture& image) {
  const double start_s = next_frame_s();
  auto& showings = player_->showings;
  player_->show(start_s, showings.front()->sync.first_frame + player_->next_frame(), timing, image);
  // A chip may still sample the current picture and the previous one, but none older.
  while (showings.size() > 3 &&
         showings[showings.size() - 3]->video.start_s() < player_->time.now_s()) {
    showings.pop_back();
  }
  return start_s;
}

void rgb_source::drive_hsync() {
  const parameters& given = player_->given;
  const noise jitter(given.seed, jitter_stream);
  std::uint64_t pulse_count = 0;
  player_->for_each_line([&](const player::showing& shown, std::int64_t line) {
    const line_times& lines = *shown.lines;
    const bool active = lines.timing().h.sync_is_high;
    for (const sync_pulse& pulse : shown.sync.pulses_of(line)) {
      const double shift_s =
          std::hypot(given.sync_jitter_s, shown.lags.jitter_s) * jitter.gaussian(pulse_count++);
      player_->time.wait_until(lines.time_of(line, pulse.start) + shift_s + shown.lags.leading_s);
      hsync.write(active);
      player_->time.wait_until(lines.time_of(line, pulse.start + pulse.width) + shift_s +
                               shown.lags.trailing_s);
      hsync.write(!active);
    }
    player_->time.wait_until(lines.time_of(line));
    hsync.write(!active);  // a line without pulses
  });
}

void rgb_source::drive_vsync() {
  player_->for_each_line([&](const player::showing& shown, std::int64_t line) {
    const video_timing& timing = shown.lines->timing();
    for (unsigned half = 0; half < (timing.interlaced ? 2 : 1); ++half) {
      player_->time.wait_until(shown.lines->time_of(line, half * timing.h.total() / 2.0) +
                               shown.lags.leading_s);
      vsync.write(vsync_is_active(timing, 2 * shown.lines->place_of(line) + half) ==
                  timing.v.sync_is_high);
    }
  });
}

}  // namespace afesim
