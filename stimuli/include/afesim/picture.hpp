#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

namespace afesim {

/// Codes from 0 to `top_code`, row by row, with a pixel's planes side by side.
struct picture {
  unsigned width = 0;
  unsigned height = 0;
  unsigned planes = 3;  ///< 3 for RGB, 1 for grey
  unsigned top_code = 255;
  std::vector<std::uint16_t> codes;

  picture() = default;
  picture(unsigned columns, unsigned rows, unsigned plane_count = 3, unsigned top = 255)
      : width(columns),
        height(rows),
        planes(plane_count),
        top_code(top),
        codes(std::size_t{columns} * rows * plane_count) {}

  std::uint16_t* pixel(unsigned x, unsigned y) { return &codes[offset(x, y)]; }
  const std::uint16_t* pixel(unsigned x, unsigned y) const { return &codes[offset(x, y)]; }

 private:
  std::size_t offset(unsigned x, unsigned y) const { return (std::size_t{y} * width + x) * planes; }
};

/// Reads a PNG, JPEG, BMP or PNM as RGB, upright, with any transparency over black. Its top code is
/// 255 or 65535. Throws input_error.
picture read_picture(const std::filesystem::path& file);

/// Writes the codes as they are: 8 bits deep if they fit, else 16. Throws input_error.
void write_png(const picture& image, const std::filesystem::path& file);

/// Rescales the codes so that white is `top_code`.
picture with_top_code(const picture& image, unsigned top_code);

/// Centres the picture on a black frame without scaling, and crops what does not fit.
picture centred(const picture& image, unsigned width, unsigned height);

/// Scales to the largest size that fits, keeping the aspect ratio, by area averaging.
picture scaled_to_fit(const picture& image, unsigned width, unsigned height);

std::vector<std::string_view> pattern_names();

/// An RGB test pattern; only "noise" uses the seed. Throws input_error for an unknown name.
picture make_pattern(std::string_view name, unsigned width, unsigned height, std::uint64_t seed = 1,
                     unsigned top_code = 255);

}  // namespace afesim
