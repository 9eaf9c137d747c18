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
  using volts = std::array<double, 3>;

  struct levels {
    volts zero_v{};  ///< of code 0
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
  /// All three planes at once, as a chip samples them together.
  const volts& behind_pole(double time_s, double tau_s) const;

 private:
  struct line_view {
    std::int64_t first_pixel = -1;
    const std::uint16_t* row = nullptr;  // null in vertical blanking
  };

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
  mutable double filtered_at_s_ = -1;
  mutable double filtered_tau_s_ = 0;
  mutable double left_after_edge_ = 1;
  mutable volts filtered_{};
};

}  // namespace afesim
