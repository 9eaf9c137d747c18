// From the light on a CCD to the charge that reaches its output.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include <fmt/core.h>

#include "afesim/ccd.hpp"
#include "afesim/error.hpp"

#include "models/core/noise.hpp"

namespace afesim {

namespace {

constexpr unsigned white = 65535;
constexpr std::uint64_t hot_stream = 0xccd2;

void heat(std::vector<float>& charges, const ccd_sensor::parameters& sensor) {
  const noise random(sensor.seed, hot_stream);
  std::vector<bool> is_hot(charges.size());
  for (std::uint64_t draw = 0, count = 0; count < sensor.hot_pixels; draw += 2) {
    const std::size_t place = random.bits(draw) % charges.size();
    if (is_hot[place]) continue;
    is_hot[place] = true;
    ++count;
    const auto share = static_cast<float>(random.bits(draw + 1) % 769 + 256) / 1024;
    charges[place] = std::min(charges[place] + share * white, float{white});
  }
}

/// Shifts out a register of `count` charges, `step` apart. The first has `nearest` transfers to go.
/// What falls behind by k places in n transfers has a negative binomial distribution.
void transfer(float* charges, std::size_t count, std::size_t step, std::size_t nearest,
              double loss) {
  std::vector<double> arrived(count);
  double kept = std::pow(1 - loss, static_cast<double>(nearest));
  for (std::size_t i = 0; i < count; ++i, kept *= 1 - loss) {
    const auto transfers = static_cast<double>(nearest + i);
    double part = charges[i * step] * kept, left = charges[i * step];
    for (std::size_t behind = 0; left > 1e-3 && i + behind < count; ++behind) {
      arrived[i + behind] += part;
      left -= part;
      part *= loss * (transfers + static_cast<double>(behind)) / static_cast<double>(behind + 1);
    }
  }
  for (std::size_t i = 0; i < count; ++i) charges[i * step] = static_cast<float>(arrived[i]);
}

}  // namespace

picture ccd_exposure(const picture& scene, ccd_mosaic mosaic) {
  if (scene.planes != 1 && scene.planes != 3) throw input_error("the scene must be grey or RGB");
  picture light(scene.width, scene.height, 1, white);
  for (unsigned y = 0; y < scene.height; ++y) {
    for (unsigned x = 0; x < scene.width; ++x) {
      const std::uint16_t* codes = scene.pixel(x, y);
      double level = codes[0];
      if (scene.planes == 3) {
        // The luma of ITU-R BT.601.
        level = mosaic == ccd_mosaic::rggb ? codes[x % 2 + y % 2]
                                           : 0.299 * codes[0] + 0.587 * codes[1] + 0.114 * codes[2];
      }
      *light.pixel(x, y) = static_cast<std::uint16_t>(std::lround(level * white / scene.top_code));
    }
  }
  return light;
}

picture ccd_exposure(const picture& scene, const ccd_layout& layout,
                     const ccd_sensor::parameters& sensor) {
  picture light = ccd_exposure(scene, sensor.mosaic);
  const std::size_t width = std::size_t{layout.width} * sensor.binning;
  if (scene.width != width || scene.height != layout.height) {
    throw input_error(fmt::format("the scene is {}x{}, but the sensor {}x{}; make them the same",
                                  scene.width, scene.height, width, layout.height));
  }
  if (!(sensor.transfer_loss >= 0 && sensor.transfer_loss <= 0.01) ||
      sensor.hot_pixels > light.codes.size() / 2)
    throw input_error(
        "a sensor may lose 0 to 0.01 in a transfer, and half of its pixels may be hot");
  if (sensor.binning == 1 && sensor.transfer_loss == 0 && sensor.hot_pixels == 0) return light;

  std::vector<float> charges(light.codes.begin(), light.codes.end());
  heat(charges, sensor);
  if (sensor.transfer_loss > 0) {
    const std::size_t before =
        (std::size_t{layout.dummy_pixels} + layout.black_pixels) * sensor.binning;
    for (std::size_t x = 0; x < width; ++x)
      transfer(&charges[x], layout.height, width, 1, sensor.transfer_loss);
    for (std::size_t y = 0; y < layout.height; ++y)
      transfer(&charges[y * width], width, 1, before + 1, sensor.transfer_loss);
  }
  picture binned(layout.width, layout.height, 1, white);
  for (std::size_t i = 0; i < binned.codes.size(); ++i) {
    const float* first = &charges[i * sensor.binning];
    const double mean = std::accumulate(first, first + sensor.binning, 0.0) / sensor.binning;
    binned.codes[i] = static_cast<std::uint16_t>(std::lround(std::min<double>(mean, white)));
  }
  return binned;
}

}  // namespace afesim
