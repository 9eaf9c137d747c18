#include "stimuli/src/raster.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/blocks/pole.hpp"

namespace afesim {

raster::raster(double start_s, video_timing timing, picture image, const levels& scale)
    : start_s_(start_s),
      timing_(std::move(timing)),
      image_(std::move(image)),
      scale_(scale),
      pixel_s_(1 / timing_.pixel_hz),
      line_pixels_(timing_.h.total()) {}

std::int64_t raster::pixel_at(double time_s) const {
  // The product can land one off; the pixels' own start times decide.
  const auto pixel = static_cast<std::int64_t>((time_s - start_s_) * timing_.pixel_hz);
  if (time_s < start_of(pixel)) return pixel - 1;
  return time_s < start_of(pixel + 1) ? pixel : pixel + 1;
}

const raster::line_view& raster::line_of(std::int64_t pixel) const {
  if (line_.first_pixel < 0 || pixel < line_.first_pixel ||
      pixel >= line_.first_pixel + line_pixels_) {
    const std::int64_t line = pixel / line_pixels_;
    const auto row = timing_.row_of_line(static_cast<unsigned>(line % timing_.v.total()));
    line_ = {line * line_pixels_, row ? image_.pixel(0, *row) : nullptr};
  }
  return line_;
}

const std::uint16_t* raster::codes_of(std::int64_t pixel) const {
  if (pixel < 0) return scale_.blanking_codes.data();
  const line_view& line = line_of(pixel);
  const std::int64_t x = pixel - line.first_pixel - timing_.h.first_active();
  const bool active = line.row != nullptr && x >= 0 && x < timing_.h.active;
  return active ? line.row + 3 * x : scale_.blanking_codes.data();
}

waveform::piece raster::piece_at(std::size_t plane, double time_s) const {
  const std::int64_t pixel = std::max<std::int64_t>(pixel_at(time_s), 0);
  const std::uint16_t* previous = codes_of(pixel - 1);
  const std::uint16_t* present = codes_of(pixel);
  const double from_v = scale_.zero_v.at(plane) + previous[plane] * scale_.volts_per_code;
  const double to_v = scale_.zero_v.at(plane) + present[plane] * scale_.volts_per_code;

  double start_s = start_of(pixel);
  double end_s = start_of(pixel + 1);
  if (from_v != to_v) {
    const double edge_end_s = std::min(start_s + scale_.edge_s, end_s);
    if (time_s < edge_end_s) return {start_s, edge_end_s, from_v, (to_v - from_v) / scale_.edge_s};
    start_s = edge_end_s;
  }
  if (present == scale_.blanking_codes.data()) {
    const line_view& line = line_of(pixel);
    const std::int64_t first_active = line.first_pixel + timing_.h.first_active();
    end_s = start_of(pixel < first_active ? first_active : line.first_pixel + line_pixels_);
  }
  return {start_s, end_s, to_v, 0};
}

const raster::volts& raster::behind_pole(double time_s, double tau_s) const {
  if (time_s == filtered_at_s_ && tau_s == filtered_tau_s_) return filtered_;
  const double edge_s = scale_.edge_s;
  if (tau_s != filtered_tau_s_ && edge_s > 0) {
    left_after_edge_ = -tau_s / edge_s * std::expm1(-edge_s / tau_s);
  }
  filtered_at_s_ = time_s;
  filtered_tau_s_ = tau_s;

  // The pixel's own level, and the share of each recent step that has not come through yet.
  std::int64_t pixel = pixel_at(time_s);
  const std::uint16_t* later = codes_of(pixel);
  volts codes{};
  std::copy_n(later, 3, codes.begin());
  for (; pixel >= 0; --pixel) {
    const double age_s = time_s - start_of(pixel);
    if (age_s > edge_s + pole_memory * tau_s) break;
    const std::uint16_t* earlier = codes_of(pixel - 1);
    if (earlier[0] != later[0] || earlier[1] != later[1] || earlier[2] != later[2]) {
      const double left = age_s >= edge_s
                              ? left_after_edge_ * std::exp((edge_s - age_s) / tau_s)
                              : 1 - (age_s + tau_s * std::expm1(-age_s / tau_s)) / edge_s;
      for (std::size_t plane = 0; plane < 3; ++plane) {
        codes[plane] += (earlier[plane] - later[plane]) * left;
      }
    }
    later = earlier;
  }
  for (std::size_t plane = 0; plane < 3; ++plane) {
    filtered_[plane] = scale_.zero_v[plane] + codes[plane] * scale_.volts_per_code;
  }
  return filtered_;
}

}  // namespace afesim
