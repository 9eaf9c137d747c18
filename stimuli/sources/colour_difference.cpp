#include "stimuli/sources/colour_difference.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace afesim {

namespace {

struct colour_coding {
  double red_weight = 0.299, blue_weight = 0.114;
  double black = 16, luma_span = 219, difference_peak = 112;
  std::size_t y = 0, u = 1, v = 2;  // planes

  double green_weight() const { return 1 - red_weight - blue_weight; }
  double y_gain() const { return luma_span / 255; }
  double u_gain() const { return difference_peak / 255 / (1 - blue_weight); }
  double v_gain() const { return difference_peak / 255 / (1 - red_weight); }
};

colour_coding prypb_coding(bool is_hd) {
  return {is_hd ? 0.2126 : 0.299, is_hd ? 0.0722 : 0.114, 0, 255, 127.5, 1, 2, 0};
}

std::uint16_t code_of(double level) {
  return static_cast<std::uint16_t>(std::lround(std::clamp(level, 0.0, 255.0)));
}

picture encoded(picture image, const colour_coding& coding) {
  for (std::size_t i = 0; i < image.codes.size(); i += 3) {
    std::uint16_t* pixel = &image.codes[i];
    const double red = pixel[0];
    const double blue = pixel[2];
    const double luma =
        coding.red_weight * red + coding.green_weight() * pixel[1] + coding.blue_weight * blue;
    pixel[coding.y] = code_of(coding.black + coding.y_gain() * luma);
    pixel[coding.u] = code_of(128 + coding.u_gain() * (blue - luma));
    pixel[coding.v] = code_of(128 + coding.v_gain() * (red - luma));
  }
  return image;
}

picture decoded(picture image, const colour_coding& coding) {
  for (std::size_t i = 0; i < image.codes.size(); i += 3) {
    std::uint16_t* pixel = &image.codes[i];
    const double luma = (pixel[coding.y] - coding.black) / coding.y_gain();
    const double blue = luma + (pixel[coding.u] - 128) / coding.u_gain();
    const double red = luma + (pixel[coding.v] - 128) / coding.v_gain();
    pixel[0] = code_of(red);
    pixel[1] = code_of((luma - coding.red_weight * red - coding.blue_weight * blue) /
                       coding.green_weight());
    pixel[2] = code_of(blue);
  }
  return image;
}

}  // namespace

picture rgb_to_yuv(picture image) {
  return encoded(std::move(image), {});
}

picture yuv_to_rgb(picture image) {
  return decoded(std::move(image), {});
}

picture rgb_to_prypb(picture image, bool is_hd) {
  return encoded(std::move(image), prypb_coding(is_hd));
}

picture prypb_to_rgb(picture image, bool is_hd) {
  return decoded(std::move(image), prypb_coding(is_hd));
}

}  // namespace afesim
