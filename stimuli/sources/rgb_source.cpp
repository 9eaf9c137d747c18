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
#include "stimuli/sources/raster_sampler.hpp"

namespace afesim {

namespace {

constexpr double pin_bias_v = 2.5;  // assumed: half the supply
constexpr double glitch_s = 20e-9;
constexpr std::uint64_t jitter_stream = 1;

/// In pixels from the start of its line.
struct sync_pulse {
  double start;
  double width;
};

raster::levels levels_for(const video_timing& timing, const picture& image,
                          const rgb_source::parameters& given) {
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
    std::uint64_t sum = 0;
    for (std::size_t i = plane; i < image.codes.size(); i += 3) sum += image.codes[i];
    const double mean_v = static_cast<double>(sum) / frame_pixels * scale.volts_per_code;
    scale.zero_v.at(plane) = given.offset_v + (given.ac_coupled ? pin_bias_v - mean_v : 0);
  }
  return scale;
}

bool vsync_is_active(const video_timing& timing, unsigned half_line) {
  return timing.interlaced ? half_line % timing.v.total() < timing.v.sync
                           : half_line < 2 * timing.v.sync;
}

std::vector<sync_pulse> pulses_of(const video_timing& timing, const rgb_source::parameters& given,
                                  unsigned frame, unsigned line) {
  const double half = timing.h.total() / 2.0;
  const double normal = timing.h.sync;
  const auto broad = [&](unsigned which) {
    return given.composite_sync && vsync_is_active(timing, 2 * line + which);
  };
  std::vector<sync_pulse> pulses{{0, broad(0) ? half - normal : normal}};
  if (broad(1)) pulses.push_back({half, half - normal});

  for (const rgb_source::sync_fault& fault : given.sync_faults) {
    if (fault.line != line || fault.frame.value_or(frame) != frame) continue;
    if (fault.kind == rgb_source::sync_fault::missing) {
      pulses.clear();
    } else if (!broad(1)) {
      const bool doubled = fault.kind == rgb_source::sync_fault::doubled;
      pulses.push_back({half, doubled ? normal : glitch_s * timing.pixel_hz});
    }
  }
  return pulses;
}

}  // namespace

struct rgb_source::player {
  struct sampled_raster : raster {
    using raster::raster;
    /// One for each of an amplifier's two poles.
    raster_sampler& sampler_for(double tau_s) {
      if (samplers[latest].tau_s() != tau_s) latest ^= 1;
      return samplers[latest];
    }
    std::array<raster_sampler, 2> samplers{raster_sampler(*this), raster_sampler(*this)};
    std::size_t latest = 0;
  };

  struct plane : waveform {
    plane(const player& owner, std::size_t number) : source(owner), index(number) {}
    piece piece_at(double time_s) const override {
      return source.raster_at(time_s).piece_at(index, time_s);
    }
    void sample(const sampling& request, float* volts) const override {
      if (request.count == 0) return;
      sampled_raster& first = source.raster_at(request.times_s[0]);
      if (&first != &source.raster_at(request.times_s[request.count - 1])) {
        for (std::size_t i = 0; i < request.count; ++i) sample(request.part(i, 1), volts + i);
      } else if (!first.sampler_for(request.tau_s).sample(index, request, volts)) {
        waveform::sample(request, volts);
      }
    }
    // A new raster starts two lines ahead at the earliest.
    double foresight_s() const override { return 1 / source.rasters.front()->timing().line_hz(); }

    const player& source;
    std::size_t index;
  };

  player(const video_timing& timing, const picture& image, parameters chosen)
      : given(std::move(chosen)) {
    add_raster(0, timing, image);
  }

  void add_raster(double start_s, const video_timing& timing, const picture& image) {
    rasters.push_front(
        std::make_unique<sampled_raster>(start_s, timing, image, levels_for(timing, image, given)));
  }

  sampled_raster& raster_at(double time_s) const {
    for (const auto& video : rasters) {
      if (time_s >= video->start_s()) return *video;
    }
    return *rasters.back();
  }

  /// Calls visit(raster, frame, line, first pixel) for every line, for ever.
  template <class Visit>
  void for_each_line(Visit visit) const {
    const raster* video = &raster_at(0);
    double pixel = 0;
    for (unsigned frame = 0;; ++frame) {
      const raster* current = &raster_at(video->time_of(pixel + 0.5));
      if (std::exchange(video, current) != current) pixel = 0;
      for (unsigned line = 0; line < video->timing().v.total(); ++line) {
        visit(*video, frame, line, pixel);
        pixel += video->timing().h.total();
      }
    }
  }

  parameters given;
  timebase time;
  std::deque<std::unique_ptr<sampled_raster>> rasters;  // the newest first
  std::array<plane, 3> planes{{{*this, 0}, {*this, 1}, {*this, 2}}};
};

rgb_source::rgb_source(const sc_core::sc_module_name& name, const video_timing& timing,
                       const picture& image, const parameters& given)
    : sc_module(name),
      player_(std::make_unique<player>(timing, image, given)),
      red("red", player_->planes[0]),
      green("green", player_->planes[1]),
      blue("blue", player_->planes[2]),
      hsync("hsync", timing.h.sync_is_high),
      vsync("vsync", timing.v.sync_is_high) {
  thread("drive_hsync", [this] { drive_hsync(); });
  thread("drive_vsync", [this] { drive_vsync(); });
}

rgb_source::rgb_source(const sc_core::sc_module_name& name, const video_timing& timing,
                       const picture& image)
    : rgb_source(name, timing, image, parameters{}) {}

rgb_source::~rgb_source() = default;

double rgb_source::next_frame_s() const {
  const raster& video = *player_->rasters.front();
  const video_timing& timing = video.timing();
  // The sync threads look up to a line ahead.
  const double earliest_s = player_->time.now_s() + 2 / timing.line_hz();
  const double frames =
      std::max(std::ceil((earliest_s - video.start_s()) * timing.frame_hz()), 0.0);
  return video.time_of(frames * timing.h.total() * timing.v.total());
}

double rgb_source::play(const video_timing& timing, const picture& image) {
  const double start_s = next_frame_s();
  auto& rasters = player_->rasters;
  player_->add_raster(start_s, timing, image);
  // A chip may still sample the current raster and the previous one, but none older.
  while (rasters.size() > 3 && rasters[rasters.size() - 3]->start_s() < player_->time.now_s()) {
    rasters.pop_back();
  }
  return start_s;
}

void rgb_source::drive_hsync() {
  const parameters& given = player_->given;
  const noise jitter(given.seed, jitter_stream);
  std::uint64_t pulse_count = 0;
  player_->for_each_line([&](const raster& video, unsigned frame, unsigned line, double pixel) {
    const bool active = video.timing().h.sync_is_high;
    for (const sync_pulse& pulse : pulses_of(video.timing(), given, frame, line)) {
      const double shift_s = given.sync_jitter_s * jitter.gaussian(pulse_count++);
      player_->time.wait_until(video.time_of(pixel + pulse.start) + shift_s);
      hsync.write(active);
      player_->time.wait_until(video.time_of(pixel + pulse.start + pulse.width) + shift_s);
      hsync.write(!active);
    }
    player_->time.wait_until(video.time_of(pixel));
    hsync.write(!active);  // a line without pulses
  });
}

void rgb_source::drive_vsync() {
  player_->for_each_line([&](const raster& video, unsigned /*frame*/, unsigned line, double pixel) {
    const video_timing& timing = video.timing();
    for (unsigned half = 0; half < (timing.interlaced ? 2 : 1); ++half) {
      player_->time.wait_until(video.time_of(pixel + half * timing.h.total() / 2.0));
      vsync.write(vsync_is_active(timing, 2 * line + half) == timing.v.sync_is_high);
    }
  });
}

}  // namespace afesim
