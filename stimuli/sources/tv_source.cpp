#include "afesim/tv_source.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/process.hpp"
#include "models/core/quantity_text.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/bt601.hpp"
#include "stimuli/sources/raster_sampler.hpp"
#include "stimuli/sources/tv_sync.hpp"

namespace afesim {

namespace {

/// A sine in chords, which stay within 5 ppm of its peak.
class hum {
 public:
  hum(double peak_v, double hz) : peak_v_(peak_v), chord_s_(1 / (chords * hz)) {
    if (peak_v == 0) chord_.end_s = std::numeric_limits<double>::infinity();
  }

  bool is_silent() const { return peak_v_ == 0; }

  const waveform::piece& piece_at(double time_s) const {
    if (time_s >= chord_.start_s && time_s < chord_.end_s) return chord_;
    // The quotient can land one off; the chords' own start times decide.
    double index = std::floor(time_s / chord_s_);
    if (time_s < index * chord_s_) --index;
    if (time_s >= (index + 1) * chord_s_) ++index;
    const auto volts = [&](double at) {
      return peak_v_ * std::sin(6.283185307179586 * at / chords);
    };
    chord_ = {index * chord_s_, (index + 1) * chord_s_, volts(index),
              (volts(index + 1) - volts(index)) / chord_s_};
    return chord_;
  }

 private:
  static constexpr double chords = 1024;  // in a period

  double peak_v_;
  double chord_s_;
  mutable waveform::piece chord_;
};

picture codes_for(const picture& image, const tv_source::parameters& given) {
  const video_timing timing = tv_timing(given.standard);
  if (image.planes != 3 || image.top_code != 255 || image.width != timing.h.active ||
      image.height != timing.v.active) {
    throw input_error(fmt::format("the picture must be 8-bit RGB and {}x{} for {}", timing.h.active,
                                  timing.v.active, timing.name));
  }
  return given.rgb ? image : rgb_to_yuv(image);
}

raster raster_for(const picture& codes, const tv_source::parameters& given) {
  const video_timing timing = tv_timing(given.standard);
  if (!(given.edge_s >= 0 && given.edge_s * timing.pixel_hz <= 1)) {
    throw input_error(fmt::format("an edge of {} does not fit a pixel of {}; shorten it",
                                  quantity_text(given.edge_s, "s"),
                                  quantity_text(1 / timing.pixel_hz, "s", 4)));
  }
  if (!(given.hum_hz > 0 && given.hum_hz < timing.line_hz())) {
    throw input_error(fmt::format("hum cannot be at {}; give a frequency below the line rate",
                                  quantity_text(given.hum_hz, "Hz")));
  }
  for (const tv_source::sync_fault& fault : given.sync_faults) check_fault(timing, fault);
  raster::levels scale;
  scale.zero_v.fill(given.zero_v);
  scale.volts_per_code = given.amplitude_v / 256;
  if (!given.rgb) scale.blanking_codes = {16, 128, 128};
  scale.edge_s = given.edge_s;
  return {timing.h.front_porch / timing.pixel_hz, timing, codes, scale};
}

}  // namespace

struct tv_source::player {
  struct plane : waveform {
    plane(const player& owner, std::size_t number) : source(owner), index(number) {}

    piece piece_at(double time_s) const override {
      const raster& scene = source.scene;
      piece video = scene.piece_at(index, time_s);
      if (time_s < scene.start_s()) video = {0, scene.start_s(), video.start_v, 0};
      const piece& added = source.mains.piece_at(time_s);
      const double start_s = std::max(video.start_s, added.start_s);
      return {start_s, std::min(video.end_s, added.end_s),
              video.volts_at(start_s) + added.volts_at(start_s),
              video.slope_v_per_s + added.slope_v_per_s};
    }
    void sample(const sampling& request, float* volts) const override {
      if (!source.sampler.sample(index, request, volts)) return waveform::sample(request, volts);
      if (source.mains.is_silent()) return;
      // A pole only delays what is far slower than itself.
      for (std::size_t i = 0; i < request.count; ++i) {
        const double time_s = request.time_s(i);
        volts[i] +=
            static_cast<float>(source.mains.piece_at(time_s).volts_at(time_s - request.tau_s));
      }
    }
    double foresight_s() const override { return std::numeric_limits<double>::infinity(); }

    const player& source;
    std::size_t index;
  };

  player(const picture& image, const parameters& given)
      : codes(codes_for(image, given)),
        scene(raster_for(codes, given)),
        mains(given.hum_v, given.hum_hz),
        faults(given.sync_faults) {}

  double line_start_s(unsigned frame, double line) const {
    const video_timing& timing = scene.timing();
    return scene.time_of((static_cast<double>(frame) * timing.v.total() + line) * timing.h.total());
  }

  void drive(sc_core::sc_signal<bool>& sync_n) const {
    // A pulse is ended only on the way to the next event, so that overlapping ones merge.
    double low_until_s = 0;
    const auto advance_to = [&](double time_s) {
      if (low_until_s < time_s) {
        time.wait_until(low_until_s);
        sync_n.write(true);
      }
      time.wait_until(time_s);
    };
    for (unsigned frame = 0;; ++frame) {
      for (unsigned line = 0; line < scene.timing().v.total(); ++line) {
        for (const tv_pulse& pulse : tv_pulses(scene.timing(), faults, frame, line)) {
          const double start_s = line_start_s(frame, line) + pulse.start_s;
          advance_to(start_s);
          sync_n.write(false);
          low_until_s = std::max(low_until_s, start_s + pulse.width_s);
        }
        advance_to(line_start_s(frame, line + 0.5));
      }
    }
  }

  picture codes;
  raster scene;
  mutable raster_sampler sampler{scene};
  hum mains;
  std::vector<sync_fault> faults;
  timebase time;
  std::array<plane, 3> planes{{{*this, 0}, {*this, 1}, {*this, 2}}};
};

tv_source::tv_source(const sc_core::sc_module_name& name, const picture& image,
                     const parameters& given)
    : sc_module(name),
      player_(std::make_unique<player>(image, given)),
      y("y", player_->planes[0]),
      u("u", player_->planes[1]),
      v("v", player_->planes[2]) {
  thread("drive_sync", [this] { player_->drive(sync_n); });
}

tv_source::~tv_source() = default;

const picture& tv_source::codes() const {
  return player_->codes;
}

double tv_source::frame_start_s(unsigned frame) const {
  return player_->line_start_s(frame, 0);
}

}  // namespace afesim
