// BMP and PNM, and our code around libpng and libjpeg, such as the Exif rotation.

#include <algorithm>

#include "afesim/picture.hpp"

#include "testbenches/fuzz/harness.hpp"

void afesim::fuzz::read(const std::filesystem::path& file, std::string_view /*bytes*/) {
  const picture image = read_picture(file);
  require(image.planes == 3 && !image.codes.empty(), "a picture has RGB pixels");
  // A few bytes can describe a huge black picture, which would take most of the time.
  if (image.codes.size() > 100'000) return;
  require(*std::max_element(image.codes.begin(), image.codes.end()) <= image.top_code,
          "no code is above the top code");
}
