#include "afesim/rgb_source.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/noise.hpp"
#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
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
  if (!(given.edge_s >= 0 && given.edge_s * timing.pixel_hz <= 1)) {
    throw input_error(fmt::format("an edge of {} does not fit a pixel of {}; shorten it",
                                  quantity_text(given.edge_s, "s"),
                                  quantity_text(1 / timing.pixel_hz, "s", 4)));
  }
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
    raster_sampler sampler{*this};
  };

  struct plane : waveform {
    plane(const player& owner, std::size_t number) : source(owner), index(number) {}
    piece piece_at(double time_s) const override {
      return source.scene_at(time_s).piece_at(index, time_s);
    }
    void sample(const sampling& request, float* volts) const override {
      if (request.count == 0) return;
      sampled_raster& first = source.scene_at(request.times_s[0]);
      if (&first != &source.scene_at(request.times_s[request.count - 1])) {
        for (std::size_t i = 0; i < request.count; ++i) sample(request.part(i, 1), volts + i);
      } else if (!first.sampler.sample(index, request, volts)) {
        waveform::sample(request, volts);
      }
    }
    // A new scene starts two lines ahead at the earliest.
    double foresight_s() const override { return 1 / source.scenes.front()->timing().line_hz(); }

    const player& source;
    std::size_t index;
  };

  player(const video_timing& timing, const picture& image, parameters chosen)
      : given(std::move(chosen)) {
    add_scene(0, timing, image);
  }

  void add_scene(double start_s, const video_timing& timing, const picture& image) {
    scenes.push_front(
        std::make_unique<sampled_raster>(start_s, timing, image, levels_for(timing, image, given)));
  }

  sampled_raster& scene_at(double time_s) const {
    for (const auto& scene : scenes) {
      if (time_s >= scene->start_s()) return *scene;
    }
    return *scenes.back();
  }

  /// Calls visit(scene, frame, line, first pixel) for every line, for ever.
  template <class Visit>
  void for_each_line(Visit visit) const {
    const raster* scene = &scene_at(0);
    double pixel = 0;
    for (unsigned frame = 0;; ++frame) {
      const raster* due = &scene_at(scene->time_of(pixel + 0.5));
      if (std::exchange(scene, due) != due) pixel = 0;
      for (unsigned line = 0; line < scene->timing().v.total(); ++line) {
        visit(*scene, frame, line, pixel);
        pixel += scene->timing().h.total();
      }
    }
  }

  parameters given;
  timebase time;
  std::deque<std::unique_ptr<sampled_raster>> scenes;  // the newest first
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
  const raster& scene = *player_->scenes.front();
  const video_timing& timing = scene.timing();
  // The sync threads look up to a line ahead.
  const double earliest_s = player_->time.now_s() + 2 / timing.line_hz();
  const double frames =
      std::max(std::ceil((earliest_s - scene.start_s()) * timing.frame_hz()), 0.0);
  return scene.time_of(frames * timing.h.total() * timing.v.total());
}

double rgb_source::play(const video_timing& timing, const picture& image) {
  const double start_s = next_frame_s();
  auto& scenes = player_->scenes;
  player_->add_scene(start_s, timing, image);
  // Of the past, only the scene on show and the one before it can still be asked for.
  while (scenes.size() > 3 && scenes[scenes.size() - 3]->start_s() < player_->time.now_s()) {
    scenes.pop_back();
  }
  return start_s;
}

void rgb_source::drive_hsync() {
  const parameters& given = player_->given;
  const noise jitter(given.seed, jitter_stream);
  std::uint64_t pulse_count = 0;
  player_->for_each_line([&](const raster& scene, unsigned frame, unsigned line, double pixel) {
    const bool active = scene.timing().h.sync_is_high;
    for (const sync_pulse& pulse : pulses_of(scene.timing(), given, frame, line)) {
      const double shift_s = given.sync_jitter_s * jitter.gaussian(pulse_count++);
      player_->time.wait_until(scene.time_of(pixel + pulse.start) + shift_s);
      hsync.write(active);
      player_->time.wait_until(scene.time_of(pixel + pulse.start + pulse.width) + shift_s);
      hsync.write(!active);
    }
    player_->time.wait_until(scene.time_of(pixel));
    hsync.write(!active);  // a line without pulses
  });
}

void rgb_source::drive_vsync() {
  player_->for_each_line([&](const raster& scene, unsigned /*frame*/, unsigned line, double pixel) {
    const video_timing& timing = scene.timing();
    for (unsigned half = 0; half < (timing.interlaced ? 2 : 1); ++half) {
      player_->time.wait_until(scene.time_of(pixel + half * timing.h.total() / 2.0));
      vsync.write(vsync_is_active(timing, 2 * line + half) == timing.v.sync_is_high);
    }
  });
}

}  // namespace afesim
