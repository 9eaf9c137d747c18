#include "stimuli/sources/bt601.hpp"

#include <algorithm>
#include <cmath>

namespace afesim {

namespace {

constexpr double red_weight = 0.299;
constexpr double blue_weight = 0.114;
constexpr double green_weight = 1 - red_weight - blue_weight;
constexpr double y_gain = 219.0 / 255;
constexpr double u_gain = 112.0 / 255 / (1 - blue_weight);
constexpr double v_gain = 112.0 / 255 / (1 - red_weight);

std::uint16_t code_of(double level) {
  return static_cast<std::uint16_t>(std::lround(std::clamp(level, 0.0, 255.0)));
}

}  // namespace

picture rgb_to_yuv(picture image) {
  for (std::size_t i = 0; i < image.codes.size(); i += 3) {
    std::uint16_t* pixel = &image.codes[i];
    const double red = pixel[0];
    const double blue = pixel[2];
    const double luma = red_weight * red + green_weight * pixel[1] + blue_weight * blue;
    pixel[0] = code_of(16 + y_gain * luma);
    pixel[1] = code_of(128 + u_gain * (blue - luma));
    pixel[2] = code_of(128 + v_gain * (red - luma));
  }
  return image;
}

picture yuv_to_rgb(picture image) {
  for (std::size_t i = 0; i < image.codes.size(); i += 3) {
    std::uint16_t* pixel = &image.codes[i];
    const double luma = (pixel[0] - 16) / y_gain;
    const double blue = luma + (pixel[1] - 128) / u_gain;
    const double red = luma + (pixel[2] - 128) / v_gain;
    pixel[0] = code_of(red);
    pixel[1] = code_of((luma - red_weight * red - blue_weight * blue) / green_weight);
    pixel[2] = code_of(blue);
  }
  return image;
}

}  // namespace afesim
