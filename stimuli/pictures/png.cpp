#include <csetjmp>
#include <cstring>
#include <string>
#include <vector>

#include <png.h>

#include "afesim/error.hpp"

#include "stimuli/pictures/picture_formats.hpp"

namespace afesim {

namespace {

/// libpng's state. libpng reports a fault by longjmp, so whatever owns memory lives in here.
struct png_job {
  png_structp png = nullptr;
  png_infop info = nullptr;
  bool writes;
  std::string_view input;
  std::string output;
  std::string fault;
  std::vector<png_byte> raster;
  std::vector<png_bytep> rows;

  explicit png_job(bool write) : writes(write) {
    const auto fail = [](png_structp failed, png_const_charp message) {
      static_cast<png_job*>(png_get_error_ptr(failed))->fault = message;
      png_longjmp(failed, 1);
    };
    const auto ignore = [](png_structp /*png*/, png_const_charp /*warning*/) {};
    png = (write ? png_create_write_struct : png_create_read_struct)(PNG_LIBPNG_VER_STRING, this,
                                                                     fail, ignore);
    info = png_create_info_struct(png);
    if (info == nullptr) throw std::bad_alloc();
  }
  png_job(const png_job&) = delete;
  png_job& operator=(const png_job&) = delete;
  ~png_job() {
    writes ? png_destroy_write_struct(&png, &info) : png_destroy_read_struct(&png, &info, nullptr);
  }

  template <class Step>
  void run(Step step) {
    if (setjmp(png_jmpbuf(png)) != 0) throw input_error("a damaged PNG (" + fault + ")");
    step();
  }

  void make_rows(std::size_t height, std::size_t row_bytes) {
    raster.resize(height * row_bytes);
    for (std::size_t y = 0; y < height; ++y) rows.push_back(&raster[y * row_bytes]);
  }
};

void read_input(png_structp png, png_bytep bytes, std::size_t count) {
  std::string_view& input = static_cast<png_job*>(png_get_io_ptr(png))->input;
  if (count > input.size()) png_error(png, "the file ends too soon");
  std::memcpy(bytes, input.data(), count);
  input.remove_prefix(count);
}

void append_output(png_structp png, png_bytep bytes, std::size_t count) {
  static_cast<png_job*>(png_get_io_ptr(png))->output.append(bytes, bytes + count);
}

}  // namespace

picture decode_png(std::string_view bytes) {
  png_job job(false);
  job.input = bytes;
  png_set_read_fn(job.png, &job, read_input);
  png_set_user_limits(job.png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // ours have the better message
  job.run([&] { png_read_info(job.png, job.info); });
  const unsigned width = png_get_image_width(job.png, job.info);
  const unsigned height = png_get_image_height(job.png, job.info);
  const bool deep = png_get_bit_depth(job.png, job.info) == 16;
  require_sane_size(width, height);
  constexpr std::size_t best_deflate_ratio = 1032;
  if (png_get_rowbytes(job.png, job.info) * height / best_deflate_ratio > bytes.size()) {
    throw input_error("a damaged PNG (the file ends too soon)");
  }

  // Everything becomes RGBA with no gamma correction: the codes are the signal.
  const std::size_t sample_bytes = deep ? 2 : 1;
  job.make_rows(height, std::size_t{width} * 4 * sample_bytes);
  job.run([&] {
    png_set_expand(job.png);
    png_set_gray_to_rgb(job.png);
    png_set_add_alpha(job.png, 0xffff, PNG_FILLER_AFTER);
    png_set_interlace_handling(job.png);
    png_read_update_info(job.png, job.info);
    png_read_image(job.png, job.rows.data());
    png_read_end(job.png, nullptr);
  });

  picture image(width, height, 3, deep ? 65535 : 255);
  const auto sample = [&](std::size_t index) -> unsigned {
    return deep ? png_get_uint_16(&job.raster[2 * index]) : job.raster[index];
  };
  for (std::size_t i = 0; i < image.codes.size(); ++i) {
    const unsigned alpha = sample(i / 3 * 4 + 3);
    image.codes[i] = static_cast<std::uint16_t>(
        (sample(i / 3 * 4 + i % 3) * alpha + image.top_code / 2) / image.top_code);
  }
  return image;
}

std::string encode_png(const picture& image) {
  const bool deep = image.top_code > 255;
  png_job job(true);
  job.make_rows(image.height, std::size_t{image.width} * image.planes * (deep ? 2 : 1));
  png_bytep next = job.raster.data();
  for (const std::uint16_t code : image.codes) {
    if (deep) *next++ = static_cast<png_byte>(code >> 8);
    *next++ = static_cast<png_byte>(code);
  }
  png_set_write_fn(job.png, &job, append_output, [](png_structp /*png*/) {});
  job.run([&] {
    png_set_IHDR(job.png, job.info, image.width, image.height, deep ? 16 : 8,
                 image.planes == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(job.png, 3);
    png_set_rows(job.png, job.info, job.rows.data());
    png_write_png(job.png, job.info, PNG_TRANSFORM_IDENTITY, nullptr);
  });
  return std::move(job.output);
}

}  // namespace afesim
