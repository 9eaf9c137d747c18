#include "stimuli/src/raster.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/blocks/batch.hpp"
#include "models/blocks/pole.hpp"

namespace afesim {

namespace {
constexpr std::size_t longest_past = 32;  // in pixels
}  // namespace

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

void raster::copy_codes(std::size_t plane, std::int64_t pixel, std::size_t count,
                        float* codes) const {
  const std::int64_t from = pixel;
  const std::int64_t to = from + static_cast<std::int64_t>(count);
  std::fill_n(codes, count, scale_.blanking_codes[plane]);
  for (pixel = std::max<std::int64_t>(from, 0); pixel < to;) {
    const line_view& line = line_of(pixel);
    const std::int64_t first_active = line.first_pixel + timing_.h.first_active();
    const std::int64_t first = std::max(first_active, from);
    const std::int64_t end = std::min(first_active + timing_.h.active, to);
    if (line.row != nullptr && first < end) {
      const std::uint16_t* row = line.row + 3 * (first - first_active) + plane;
      float* into = codes + (first - from);
      for_each_sample(static_cast<std::size_t>(end - first),
                      [=](std::size_t i) { into[i] = row[3 * i]; });
    }
    pixel = line.first_pixel + line_pixels_;
  }
}

const raster::response& raster::response_of(double tau_s) const {
  if (tau_s == response_.tau_s) return response_;
  const double edge = scale_.edge_s * timing_.pixel_hz;
  const double tau = tau_s * timing_.pixel_hz;
  const double left = edge > 0 ? -tau / edge * std::expm1(-edge / tau) : 1;
  const auto single = [](double value) { return static_cast<float>(value); };
  response_ = {tau_s,           single(edge), single(edge > 0 ? 1 / edge : 0), single(tau),
               single(1 / tau), single(left), decay(single(edge / tau)),       {}};
  for (double age = 1; age <= edge + pole_memory * tau; ++age) {
    response_.left_of_earlier.push_back(single(left * std::exp((edge - age) / tau)));
  }
  return response_;
}

bool raster::sample_behind_pole(std::size_t plane, const double* times_s, std::size_t count,
                                double tau_s, double* volts) const {
  if (pole_memory * tau_s * timing_.pixel_hz + 2 > longest_past) return false;
  const response& pole = response_of(tau_s);
  for (std::size_t done = 0; done < count; done += batch_size) {
    sample_batch(plane, times_s + done, std::min(batch_size, count - done), pole, volts + done);
  }
  return true;
}

// A sample is its pixel's own level, and the share of each recent step that has not come through.
void raster::sample_batch(std::size_t plane, const double* times_s, std::size_t count,
                          const response& pole, double* volts) const {
  // Pixels are counted from `origin`, so that they fit narrow lanes.
  constexpr std::int32_t margin = 16;
  constexpr std::int32_t window = 2 * batch_size + 2 * margin;
  const auto position = [start_s = start_s_, hz = timing_.pixel_hz](double time_s) {
    return std::max((time_s - start_s) * hz, -1.0);
  };
  const std::int64_t origin = static_cast<std::int64_t>(position(times_s[0])) - margin;

  batch<std::int32_t> pixels;  // NOLINT(*-member-init): written before they are read
  batch<float> ages;           // NOLINT(*-member-init)
  struct spread {
    std::int32_t lowest, highest, skips;
  };
  const spread found = vectorised(count, [=, pixel = pixels.data(), age = ages.data()] {
    spread seen{window, 0, 0};
    const auto first =
        static_cast<std::int32_t>(position(times_s[0]) - static_cast<double>(origin));
    for (std::int32_t i = 0; i < static_cast<std::int32_t>(count); ++i) {
      const double place =
          std::min<double>(position(times_s[i]) - static_cast<double>(origin), window);
      const auto whole = static_cast<std::int32_t>(place);
      pixel[i] = whole;
      age[i] = static_cast<float>(place - whole);
      seen = {std::min(seen.lowest, whole), std::max(seen.highest, whole),
              seen.skips | (whole - i - first)};
    }
    return seen;
  });
  if (found.lowest <= 0 || found.highest >= window) {
    const std::size_t half = count / 2;
    sample_batch(plane, times_s, half, pole, volts);
    return sample_batch(plane, times_s + half, count - half, pole, volts + half);
  }

  alignas(64) std::array<float, longest_past + window> code_store;  // NOLINT(*-member-init)
  alignas(64) std::array<float, window> earlier_store;              // NOLINT(*-member-init)
  const std::size_t past = pole.left_of_earlier.size() + 1;
  const auto span = static_cast<std::size_t>(found.highest - found.lowest + 1);
  float* const codes = code_store.data() + longest_past;
  float* const earlier = earlier_store.data();
  copy_codes(plane, origin + found.lowest - static_cast<std::int64_t>(past), past + span,
             codes - past);
  std::fill_n(earlier, span, 0);
  for (std::size_t back = 1; back < past; ++back) {
    for_each_sample(span, [=, from = codes - back - 1, left = pole.left_of_earlier[back - 1]](
                              std::size_t i) { earlier[i] += (from[i] - from[i + 1]) * left; });
  }

  const auto filter = [&](auto pixel_of) {
    for_each_sample(count, [=, age = ages.data(), edge = pole.edge, per_edge = pole.per_edge,
                            tau = pole.tau, per_tau = pole.per_tau,
                            left_after = pole.left_after_edge, decay_in_edge = pole.decay_in_edge,
                            zero_v = scale_.zero_v[plane],
                            volts_per_code = scale_.volts_per_code](std::size_t i) {
      const auto pixel = pixel_of(i);
      const float step = (codes - 1)[pixel] - codes[pixel];
      const bool in_edge = age[i] < edge;
      const float left = decay((in_edge ? age[i] : age[i] - edge) * per_tau);
      const float during =
          step * (1 - (age[i] - tau + tau * left) * per_edge) + earlier[pixel] * left;
      const float after = (step * left_after + earlier[pixel] * decay_in_edge) * left;
      volts[i] =
          zero_v + static_cast<double>(codes[pixel] + (in_edge ? during : after)) * volts_per_code;
    });
  };
  // A locked clock takes one pixel after another, which spares the loop its gathering.
  if (found.skips == 0) return filter([](std::size_t i) { return i; });
  filter(
      [pixel = pixels.data(), lowest = found.lowest](std::size_t i) { return pixel[i] - lowest; });
}

}  // namespace afesim
