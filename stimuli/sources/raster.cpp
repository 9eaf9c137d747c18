#include "stimuli/sources/raster.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/core/batch.hpp"
#include "models/core/quantity_text.hpp"

namespace afesim {

void raster::check_edge(const video_timing& timing, double edge_s) {
  if (edge_s >= 0 && edge_s * timing.pixel_hz <= 1) return;
  throw input_error(fmt::format("an edge of {} does not fit a pixel of {}; shorten it",
                                quantity_text(edge_s, "s"),
                                quantity_text(1 / timing.pixel_hz, "s", 4)));
}

raster::raster(double start_s, video_timing timing, const picture& image, const levels& scale)
    : start_s_(start_s),
      timing_(std::move(timing)),
      scale_(scale),
      pixel_s_(1 / timing_.pixel_hz),
      line_pixels_(timing_.h.total()) {
  const std::size_t pixels = image.codes.size() / 3;
  for (std::size_t plane = 0; plane < 3; ++plane) {
    planes_[plane].resize(pixels + overrun);
    for (std::size_t i = 0; i < pixels; ++i) planes_[plane][i] = image.codes[3 * i + plane];
  }
}

std::int64_t raster::pixel_at(double time_s) const {
  // Rounding can put the product one pixel off, so check it against the start times.
  const auto pixel = static_cast<std::int64_t>((time_s - start_s_) * timing_.pixel_hz);
  if (time_s < start_of(pixel)) return pixel - 1;
  return time_s < start_of(pixel + 1) ? pixel : pixel + 1;
}

const raster::line_view& raster::line_of(std::int64_t pixel) const {
  if (line_.first_pixel < 0 || pixel < line_.first_pixel ||
      pixel >= line_.first_pixel + line_pixels_) {
    const std::int64_t line = pixel / line_pixels_;
    const auto row = timing_.row_of_line(static_cast<unsigned>(line % timing_.v.total()));
    line_ = {line * line_pixels_, {}};
    if (row) line_.row_start = std::size_t{*row} * timing_.h.active;
  }
  return line_;
}

std::optional<std::uint16_t> raster::code_of(std::size_t plane, std::int64_t pixel) const {
  if (pixel < 0) return {};
  const line_view& line = line_of(pixel);
  const std::int64_t x = pixel - line.first_pixel - timing_.h.first_active();
  if (!line.row_start || x < 0 || x >= timing_.h.active) return {};
  return planes_[plane][*line.row_start + static_cast<std::size_t>(x)];
}

waveform::piece raster::piece_at(std::size_t plane, double time_s) const {
  const std::int64_t pixel = std::max<std::int64_t>(pixel_at(time_s), 0);
  const auto volts_of = [&](std::optional<std::uint16_t> code) {
    return scale_.zero_v.at(plane) +
           code.value_or(scale_.blanking_codes[plane]) * scale_.volts_per_code;
  };
  const double from_v = volts_of(code_of(plane, pixel - 1));
  const std::optional<std::uint16_t> present = code_of(plane, pixel);
  const double to_v = volts_of(present);

  double start_s = start_of(pixel);
  double end_s = start_of(pixel + 1);
  if (from_v != to_v) {
    const double edge_end_s = std::min(start_s + scale_.edge_s, end_s);
    if (time_s < edge_end_s) return {start_s, edge_end_s, from_v, (to_v - from_v) / scale_.edge_s};
    start_s = edge_end_s;
  }
  if (!present) {
    const line_view& line = line_of(pixel);
    const std::int64_t first_active = line.first_pixel + timing_.h.first_active();
    end_s = start_of(pixel < first_active ? first_active : line.first_pixel + line_pixels_);
  }
  return {start_s, end_s, to_v, 0};
}

bool raster::is_blank(std::int64_t first, std::int64_t last) const {
  if (last < 0) return true;
  const line_view& line = line_of(last);
  const std::int64_t first_active = line.first_pixel + timing_.h.first_active();
  const std::int64_t end = first_active + timing_.h.active;
  if (line.row_start && last >= first_active) return first >= end;
  return first >= end - line_pixels_;
}

bool raster::copy_codes(std::size_t plane, std::int64_t pixel, std::size_t count,
                        float* codes) const {
  const std::int64_t from = pixel;
  const std::int64_t to = from + static_cast<std::int64_t>(count);
  const float blank = scale_.blanking_codes[plane];
  float* written = codes;
  for (pixel = std::max<std::int64_t>(from, 0); pixel < to;) {
    const line_view& line = line_of(pixel);
    pixel = line.first_pixel + line_pixels_;
    const std::int64_t first_active = line.first_pixel + timing_.h.first_active();
    const std::int64_t first = std::max(first_active, from);
    const std::int64_t end = std::min(first_active + timing_.h.active, to);
    if (!line.row_start || first >= end) continue;

    const std::uint16_t* row = &planes_[plane][*line.row_start] + (first - first_active);
    float* into = codes + (first - from);
    std::fill(written, into, blank);
    const auto length = static_cast<std::size_t>(end - first);
    for_each_sample(length < widest_vector ? length : (length + overrun - 1) / overrun * overrun,
                    [=](std::size_t i) { into[i] = row[i]; });
    written = into + length;
    const auto left = static_cast<std::size_t>(&planes_[plane].back() - row) - length;
    prefetch(row + length, std::min(left, batch_size) * sizeof *row);
  }
  if (written == codes) return false;
  std::fill(written, codes + count, blank);
  return true;
}

}  // namespace afesim
