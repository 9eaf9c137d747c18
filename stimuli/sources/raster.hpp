#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "afesim/picture.hpp"
#include "afesim/video_timing.hpp"
#include "afesim/waveform.hpp"

namespace afesim {

/// A three-plane picture scanned out as three voltages, frame after frame from `start_s`. Each
/// pixel starts with a linear ramp from the previous level.
class raster {
 public:
  struct levels {
    std::array<double, 3> zero_v{};  ///< the voltage of code 0
    double volts_per_code = 0;
    std::array<std::uint16_t, 3> blanking_codes{};
    double edge_s = 0;  ///< at most one pixel
  };

  /// Throws input_error if the edge is longer than a pixel.
  static void check_edge(const video_timing& timing, double edge_s);

  raster(double start_s, video_timing timing, const picture& image, const levels& scale);

  const video_timing& timing() const { return timing_; }
  const levels& scale() const { return scale_; }
  double start_s() const { return start_s_; }
  /// A pixel's start time. Pixel numbers run on through lines and frames.
  double time_of(double pixel) const { return start_s_ + pixel * pixel_s_; }

  waveform::piece piece_at(std::size_t plane, double time_s) const;

  /// True if the pixels from `first` to `last` all lie in the blanking around one line's picture.
  bool is_blank(std::int64_t first, std::int64_t last) const;

  /// How far copy_codes() may write beyond its count.
  static constexpr std::size_t overrun = 32;
  /// Copies consecutive pixels' codes. Returns false, and writes nothing, if all are blanking.
  bool copy_codes(std::size_t plane, std::int64_t pixel, std::size_t count, float* codes) const;

 private:
  struct line_view {
    std::int64_t first_pixel = -1;
    std::optional<std::size_t> row_start;  // in each plane; none in vertical blanking
  };

  double start_of(std::int64_t pixel) const { return time_of(static_cast<double>(pixel)); }
  std::int64_t pixel_at(double time_s) const;
  const line_view& line_of(std::int64_t pixel) const;
  std::optional<std::uint16_t> code_of(std::size_t plane, std::int64_t pixel) const;

  double start_s_;
  video_timing timing_;
  std::array<std::vector<std::uint16_t>, 3> planes_;
  levels scale_;
  double pixel_s_;
  std::int64_t line_pixels_;
  mutable line_view line_;
};

}  // namespace afesim
