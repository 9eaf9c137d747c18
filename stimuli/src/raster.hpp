#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "afesim/picture.hpp"
#include "afesim/video_timing.hpp"
#include "afesim/waveform.hpp"

namespace afesim {

/// A three-plane picture scanned out as three voltages, frame after frame from `start_s`. Each
/// pixel opens with a straight ramp from the one before.
class raster {
 public:
  struct levels {
    std::array<double, 3> zero_v{};  ///< of code 0
    double volts_per_code = 0;
    std::array<std::uint16_t, 3> blanking_codes{};
    double edge_s = 0;  ///< at most one pixel
  };

  raster(double start_s, video_timing timing, picture image, const levels& scale);

  const video_timing& timing() const { return timing_; }
  double start_s() const { return start_s_; }
  /// When a pixel starts, counting on through lines and frames.
  double time_of(double pixel) const { return start_s_ + pixel * pixel_s_; }

  waveform::piece piece_at(std::size_t plane, double time_s) const;
  /// See waveform::sample_behind_pole. False, with nothing done, for a pole that is many pixels
  /// slow.
  bool sample_behind_pole(std::size_t plane, const double* times_s, std::size_t count, double tau_s,
                          double* volts) const;

 private:
  struct line_view {
    std::int64_t first_pixel = -1;
    const std::uint16_t* row = nullptr;  // null in vertical blanking
  };

  /// A pole's response to a step between two pixels, with times in pixels.
  struct response {
    double tau_s = 0;
    float edge = 0, per_edge = 0, tau = 0, per_tau = 0;
    float left_after_edge = 0;  // of the pixel's own step
    float decay_in_edge = 0;
    std::vector<float> left_of_earlier;  // at the start of a pixel, of each step before it
  };

  const response& response_of(double tau_s) const;
  void sample_batch(std::size_t plane, const double* times_s, std::size_t count,
                    const response& pole, double* volts) const;
  void copy_codes(std::size_t plane, std::int64_t pixel, std::size_t count, float* codes) const;
  double start_of(std::int64_t pixel) const { return time_of(static_cast<double>(pixel)); }
  std::int64_t pixel_at(double time_s) const;
  const line_view& line_of(std::int64_t pixel) const;
  const std::uint16_t* codes_of(std::int64_t pixel) const;

  double start_s_;
  video_timing timing_;
  picture image_;
  levels scale_;
  double pixel_s_;
  std::int64_t line_pixels_;

  mutable line_view line_;
  mutable response response_;
};

}  // namespace afesim
