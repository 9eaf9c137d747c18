#pragma once

#include <memory>

#include "stimuli/sources/line_times.hpp"
#include "stimuli/sources/raster_sampler.hpp"

namespace afesim {

/// A raster whose lines start when a line_times says. A short line loses its end, and a long one
/// ends in blanking.
class scan {
 public:
  scan(std::shared_ptr<const line_times> times, const picture& image, const raster::levels& scale);
  scan(const scan&) = delete;
  scan& operator=(const scan&) = delete;

  waveform::piece piece_at(std::size_t plane, double time_s) const;
  /// See waveform::sample. Returns false, and does nothing, if the filter takes too long to settle.
  bool sample(std::size_t plane, const waveform::sampling& request, float* volts) const;
  double start_s() const { return raster_.start_s(); }

  const std::shared_ptr<const line_times> lines;

 private:
  struct line_span {
    double from_s = 0, to_s = 0, shift_s = 0, even_end_s = 0;
  };

  const line_span& line_around(double time_s) const;

  raster raster_;
  bool is_even_;
  mutable line_span line_;
  mutable raster_sampler sampler_{raster_};
};

struct scanned_plane : waveform {
  scanned_plane(const scan& whole, std::size_t number) : video(whole), index(number) {}

  piece piece_at(double time_s) const override { return video.piece_at(index, time_s); }
  void sample(const sampling& request, float* volts) const override {
    if (!video.sample(index, request, volts)) waveform::sample(request, volts);
  }

  const scan& video;
  std::size_t index;
};

}  // namespace afesim
