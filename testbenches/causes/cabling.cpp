#include "testbenches/causes/cabling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"

namespace afesim {

namespace {

constexpr std::size_t longest_echo = 256;  // in pixels

/// The share of the video that reaches the pin some pixels late.
struct echo_fit {
  std::size_t delay = 0;
  double share = 0;
  double explained = 0;  // of the error's power
};

echo_fit fit_echo(const video_inputs& video, const video_inputs::edge& step) {
  const double pixel_s = 1 / video.played()->mode.pixel_hz;
  const double first_s = step.time_s + (video.played()->level_point - 1.5 * longest_echo) * pixel_s;
  record meant_v(3 * longest_echo), errors_v(meant_v.size());
  for (std::size_t i = 0; i < meant_v.size(); ++i) {
    const double time_s = first_s + static_cast<double>(i) * pixel_s;
    meant_v[i] = video.meant_v(step.input, time_s);
    if (i >= longest_echo) errors_v[i] = video.volts_at(step.input, time_s) - meant_v[i];
  }
  const double power =
      std::inner_product(errors_v.begin(), errors_v.end(), errors_v.begin(), 1e-12);
  echo_fit best;
  for (std::size_t delay = 1; delay <= longest_echo; ++delay) {
    double product = 0, square = 1e-12;
    for (std::size_t i = longest_echo; i < meant_v.size(); ++i) {
      product += errors_v[i] * (meant_v[i - delay] - meant_v[i]);
      square += std::pow(meant_v[i - delay] - meant_v[i], 2);
    }
    const double explained = product * product / square / power;
    if (explained > best.explained + 1e-6) best = {delay, product / square, explained};
  }
  return best;
}

}  // namespace

bool examine_echo(inquiry& search, const video_inputs& video,
                  const std::vector<video_inputs::edge>& steps, double size_lsb) {
  search.examines("the cable");
  const double pixel_s = 1 / video.played()->mode.pixel_hz;
  for (const video_inputs::edge& step : steps) {
    const echo_fit fit = fit_echo(video, step);
    const bool is_late = fit.share > 0.95 && fit.explained > 0.97;
    // A slow edge also leaves a share of the pixel before, but is still moving as the pixel ends.
    const auto left_v = [&](double pixels) {
      return video.volts_at(step.input, step.time_s + pixels * pixel_s) -
             video.meant_v(step.input, step.time_s + pixels * pixel_s);
    };
    const bool rests = std::abs(left_v(0.8) - left_v(0.99)) < 0.05 * std::abs(left_v(0.99));
    if (!is_late && (std::abs(fit.share) * step.size_lsb < size_lsb / 4 || fit.explained < 0.8 ||
                     fit.share > 0.35 || !rests))
      continue;
    const auto pixels = static_cast<double>(fit.delay);
    const std::string when = fmt::format("{} to {}", seconds_text(pixels * pixel_s),
                                         seconds_text((pixels + 1) * pixel_s));
    suspect& added = search.add(
        standing::limit, is_late ? "skew" : "reflection",
        is_late
            ? fmt::format("{} comes {} late, which is more than a pixel. Make the three wires "
                          "equally long.",
                          video.name(step.input), when)
            : fmt::format("{} has an echo of {:.0f} %, {} behind each edge, which no phase avoids. "
                          "Terminate the cable in 75 ohm, and remove splitters and adapters.",
                          video.name(step.input), 100 * fit.share / (1 - fit.share), when),
        step.time_s, size_lsb);
    added.graph = video.line_plot(
        step.input, {step.time_s, step.time_s},
        {step.time_s - 2 * pixel_s, step.time_s + (2 * pixels + 3) * pixel_s}, "After a step");
    added.graph->x_label = "time from the step (us)";
    return true;
  }
  return false;
}

void examine_noise(inquiry& search, const video_inputs& video, double lsb_per_v) {
  constexpr int count = 256;
  constexpr double tau_s = 1e-9, peak_sigmas = 5;
  search.examines("noise");
  double squares = 0;
  const double now_s = timebase().now_s();
  for (int i = 0; i < count; ++i) {
    const double time_s = std::max(now_s - (i + 1) * 1e-9, 0.0);
    const double quiet_v = video.wave(1).behind_pole(time_s, tau_s);
    float noise_v = 0;
    video.wave(1).sample({1, &time_s, nullptr, tau_s, quiet_v}, &noise_v);
    squares += noise_v * noise_v;
  }
  const double rms_v = std::sqrt(squares / count), size_lsb = peak_sigmas * rms_v * lsb_per_v;
  if (size_lsb < 0.5) return;
  search.add(standing::limit, "noise",
             fmt::format("the video has about {} RMS of noise, whose peaks come to {}. Shield the "
                         "cable, or filter the inputs.",
                         quantity_text(rms_v, "V", 2), lsb_text(size_lsb)),
             now_s, size_lsb);
}

}  // namespace afesim
