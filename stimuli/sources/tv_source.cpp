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

/// Mains hum as a piecewise-linear sine, accurate to 5 ppm of its peak.
class hum {
 public:
  hum(double peak_v, double hz) : peak_v_(peak_v), segment_s_(1 / (segments * hz)) {
    if (peak_v == 0) segment_.end_s = std::numeric_limits<double>::infinity();
  }

  bool is_off() const { return peak_v_ == 0; }

  const waveform::piece& piece_at(double time_s) const {
    if (time_s >= segment_.start_s && time_s < segment_.end_s) return segment_;
    // Rounding can put the quotient one segment off, so check it against the start times.
    double index = std::floor(time_s / segment_s_);
    if (time_s < index * segment_s_) --index;
    if (time_s >= (index + 1) * segment_s_) ++index;
    const auto volts = [&](double at) { return peak_v_ * std::sin(2 * M_PI * at / segments); };
    segment_ = {index * segment_s_, (index + 1) * segment_s_, volts(index),
                (volts(index + 1) - volts(index)) / segment_s_};
    return segment_;
  }

 private:
  static constexpr double segments = 1024;  // per period

  double peak_v_;
  double segment_s_;
  mutable waveform::piece segment_;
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
  raster::check_edge(timing, given.edge_s);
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
      const raster& video = source.video;
      piece signal = video.piece_at(index, time_s);
      if (time_s < video.start_s()) signal = {0, video.start_s(), signal.start_v, 0};
      const piece& ripple = source.mains.piece_at(time_s);
      const double start_s = std::max(signal.start_s, ripple.start_s);
      return {start_s, std::min(signal.end_s, ripple.end_s),
              signal.volts_at(start_s) + ripple.volts_at(start_s),
              signal.slope_v_per_s + ripple.slope_v_per_s};
    }
    void sample(const sampling& request, float* volts) const override {
      if (!source.sampler.sample(index, request, volts)) return waveform::sample(request, volts);
      if (source.mains.is_off()) return;
      // Hum is far below the filter's corner frequency, so the filter only delays it.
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
        video(raster_for(codes, given)),
        mains(given.hum_v, given.hum_hz),
        faults(given.sync_faults) {}

  double line_start_s(unsigned frame, double line) const {
    const video_timing& timing = video.timing();
    return video.time_of((static_cast<double>(frame) * timing.v.total() + line) * timing.h.total());
  }

  void drive(sc_core::sc_signal<bool>& sync_n) const {
    // A pulse's end is deferred until the next event, so that overlapping pulses merge.
    double low_until_s = 0;
    const auto advance_to = [&](double time_s) {
      if (low_until_s < time_s) {
        time.wait_until(low_until_s);
        sync_n.write(true);
      }
      time.wait_until(time_s);
    };
    for (unsigned frame = 0;; ++frame) {
      for (unsigned line = 0; line < video.timing().v.total(); ++line) {
        for (const tv_pulse& pulse : tv_pulses(video.timing(), faults, frame, line)) {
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
  raster video;
  mutable raster_sampler sampler{video};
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
