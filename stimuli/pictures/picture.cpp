#include "afesim/picture.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/pictures/picture_formats.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

picture decode(std::string_view bytes) {
  if (bytes.empty()) throw input_error("an empty file");
  if (starts_with(bytes, "\x89PNG")) return decode_png(bytes);
  if (starts_with(bytes, "\xff\xd8")) return decode_jpeg(bytes);
  if (starts_with(bytes, "BM")) return decode_bmp(bytes);
  if (is_among(bytes.substr(0, 2), {"P1", "P2", "P3", "P4", "P5", "P6"})) return decode_pnm(bytes);
  throw input_error("not a PNG, JPEG, BMP or PNM");
}

/// Averages each row over `width` equal spans, and transposes the result. stb_image_resize is
/// 1 LSB off this in 10 % of the codes (noise, 1920 to 1600 wide), which fails golden pictures.
picture resampled_and_transposed(const picture& image, unsigned width) {
  picture result(image.height, width, image.planes, image.top_code);
  const double span = static_cast<double>(image.width) / width;
  for (unsigned y = 0; y < image.height; ++y) {
    for (unsigned x = 0; x < width; ++x) {
      const double left = x * span;
      const double right = std::min<double>((x + 1) * span, image.width);
      for (unsigned plane = 0; plane < image.planes; ++plane) {
        double sum = 0;
        for (auto from = static_cast<unsigned>(left); from < right; ++from) {
          const double overlap = std::min<double>(from + 1, right) - std::max<double>(from, left);
          sum += overlap * image.pixel(from, y)[plane];
        }
        result.pixel(y, x)[plane] = static_cast<std::uint16_t>(std::lround(sum / span));
      }
    }
  }
  return result;
}

}  // namespace

void check_picture_size(std::size_t width, std::size_t height) {
  if (width == 0 || height == 0) throw input_error("a picture without pixels");
  if (std::max(width, height) <= limits::picture_side && width * height <= limits::picture_pixels) {
    return;
  }
  throw input_error(fmt::format("{}x{} is beyond the limit of {} megapixels, or {} a side", width,
                                height, limits::picture_pixels / 1'000'000, limits::picture_side));
}

picture read_picture(const std::filesystem::path& file) {
  std::string bytes = read_bytes(file, limits::picture_bytes);
  // A plain PNM is text, to which an editor or PowerShell may have given a byte-order mark.
  if (is_among(bytes.substr(0, 2), {"\xef\xbb", "\xff\xfe", "\xfe\xff"})) {
    std::string text = read_text(file, limits::picture_bytes);
    if (is_among(text.substr(0, 2), {"P1", "P2", "P3"})) bytes = std::move(text);
  }
  try {
    return decode(bytes);
  } catch (const input_error& error) {
    throw input_error(fmt::format("{}: {}; save the picture again as an RGB PNG or JPEG",
                                  file.string(), error.what()));
  }
}

void write_png(const picture& image, const std::filesystem::path& file) {
  write_file(file, encode_png(image));
}

picture with_top_code(const picture& image, unsigned top_code) {
  picture result = image;
  result.top_code = top_code;
  for (std::uint16_t& code : result.codes) {
    code = static_cast<std::uint16_t>((code * top_code + image.top_code / 2) / image.top_code);
  }
  return result;
}

picture centred(const picture& image, unsigned width, unsigned height) {
  picture frame(width, height, image.planes, image.top_code);
  const unsigned columns = std::min(width, image.width);
  const unsigned rows = std::min(height, image.height);
  for (unsigned y = 0; y < rows; ++y) {
    std::copy_n(image.pixel((image.width - columns) / 2, (image.height - rows) / 2 + y),
                columns * image.planes,
                frame.pixel((width - columns) / 2, (height - rows) / 2 + y));
  }
  return frame;
}

picture scaled_to_fit(const picture& image, unsigned width, unsigned height) {
  const double factor = std::min(static_cast<double>(width) / image.width,
                                 static_cast<double>(height) / image.height);
  const auto scaled = [factor](unsigned size) {
    return std::max(static_cast<unsigned>(std::lround(size * factor)), 1U);
  };
  return resampled_and_transposed(resampled_and_transposed(image, scaled(image.width)),
                                  scaled(image.height));
}

}  // namespace afesim
