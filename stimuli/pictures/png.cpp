#include <csetjmp>
#include <cstring>
#include <string>
#include <vector>

#include <png.h>

#include "afesim/error.hpp"

#include "stimuli/pictures/picture_formats.hpp"

namespace afesim {

namespace {

/// libpng's state. It reports errors by longjmp, which skips destructors, so all buffers are here.
struct png_codec {
  png_structp png = nullptr;
  png_infop info = nullptr;
  bool is_writer;
  std::string_view input;
  std::string output;
  std::string error;
  std::vector<png_byte> raster;
  std::vector<png_bytep> rows;

  explicit png_codec(bool write) : is_writer(write) {
    const auto fail = [](png_structp failed, png_const_charp message) {
      static_cast<png_codec*>(png_get_error_ptr(failed))->error = message;
      png_longjmp(failed, 1);
    };
    const auto ignore = [](png_structp /*png*/, png_const_charp /*warning*/) {};
    png = (write ? png_create_write_struct : png_create_read_struct)(PNG_LIBPNG_VER_STRING, this,
                                                                     fail, ignore);
    info = png_create_info_struct(png);
    if (info == nullptr) throw std::bad_alloc();
  }
  png_codec(const png_codec&) = delete;
  png_codec& operator=(const png_codec&) = delete;
  ~png_codec() {
    is_writer ? png_destroy_write_struct(&png, &info)
              : png_destroy_read_struct(&png, &info, nullptr);
  }

  template <class Step>
  void guarded(Step step) {
    if (setjmp(png_jmpbuf(png)) != 0) throw input_error("a damaged PNG (" + error + ")");
    step();
  }

  void make_rows(std::size_t height, std::size_t row_bytes) {
    raster.resize(height * row_bytes);
    for (std::size_t y = 0; y < height; ++y) rows.push_back(&raster[y * row_bytes]);
  }
};

void read_input(png_structp png, png_bytep bytes, std::size_t count) {
  std::string_view& input = static_cast<png_codec*>(png_get_io_ptr(png))->input;
  if (count > input.size()) png_error(png, "the file ends too soon");
  std::memcpy(bytes, input.data(), count);
  input.remove_prefix(count);
}

void append_output(png_structp png, png_bytep bytes, std::size_t count) {
  static_cast<png_codec*>(png_get_io_ptr(png))->output.append(bytes, bytes + count);
}

}  // namespace

picture decode_png(std::string_view bytes) {
  png_codec codec(false);
  codec.input = bytes;
  png_set_read_fn(codec.png, &codec, read_input);
  png_set_user_limits(codec.png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // checked below instead
  codec.guarded([&] { png_read_info(codec.png, codec.info); });
  const unsigned width = png_get_image_width(codec.png, codec.info);
  const unsigned height = png_get_image_height(codec.png, codec.info);
  const bool is_16_bit = png_get_bit_depth(codec.png, codec.info) == 16;
  check_picture_size(width, height);
  constexpr std::size_t best_deflate_ratio = 1032;
  if (png_get_rowbytes(codec.png, codec.info) * height / best_deflate_ratio > bytes.size()) {
    throw input_error("a damaged PNG (the file ends too soon)");
  }

  // Expand to RGBA without gamma correction, as the stored codes are the video levels.
  const std::size_t sample_bytes = is_16_bit ? 2 : 1;
  codec.make_rows(height, std::size_t{width} * 4 * sample_bytes);
  codec.guarded([&] {
    png_set_expand(codec.png);
    png_set_gray_to_rgb(codec.png);
    png_set_add_alpha(codec.png, 0xffff, PNG_FILLER_AFTER);
    png_set_interlace_handling(codec.png);
    png_read_update_info(codec.png, codec.info);
    png_read_image(codec.png, codec.rows.data());
    png_read_end(codec.png, nullptr);
  });

  picture image(width, height, 3, is_16_bit ? 65535 : 255);
  const auto sample = [&](std::size_t index) -> unsigned {
    return is_16_bit ? png_get_uint_16(&codec.raster[2 * index]) : codec.raster[index];
  };
  for (std::size_t i = 0; i < image.codes.size(); ++i) {
    const unsigned alpha = sample(i / 3 * 4 + 3);
    image.codes[i] = static_cast<std::uint16_t>(
        (sample(i / 3 * 4 + i % 3) * alpha + image.top_code / 2) / image.top_code);
  }
  return image;
}

std::string encode_png(const picture& image) {
  const bool is_16_bit = image.top_code > 255;
  png_codec codec(true);
  codec.make_rows(image.height, std::size_t{image.width} * image.planes * (is_16_bit ? 2 : 1));
  png_bytep next = codec.raster.data();
  for (const std::uint16_t code : image.codes) {
    if (is_16_bit) *next++ = static_cast<png_byte>(code >> 8);
    *next++ = static_cast<png_byte>(code);
  }
  png_set_write_fn(codec.png, &codec, append_output, [](png_structp /*png*/) {});
  codec.guarded([&] {
    png_set_IHDR(codec.png, codec.info, image.width, image.height, is_16_bit ? 16 : 8,
                 image.planes == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(codec.png, 3);
    png_set_rows(codec.png, codec.info, codec.rows.data());
    png_write_png(codec.png, codec.info, PNG_TRANSFORM_IDENTITY, nullptr);
  });
  return std::move(codec.output);
}

}  // namespace afesim
