// Uses libjpeg's own interface: TurboJPEG's refuses a header with 3x1, 4x2 or 1x4 chroma sampling.

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>
#include <libexif/exif-data.h>
#include <memory>
#include <string>
#include <vector>

#include <jpeglib.h>

#include "afesim/error.hpp"

#include "stimuli/pictures/picture_formats.hpp"

namespace afesim {

namespace {

constexpr int exif_marker = JPEG_APP0 + 1;

/// libjpeg's state. It reports errors by longjmp, so a guarded() step must not own memory.
struct jpeg_decoder {
  jpeg_decompress_struct jpeg{};
  jpeg_error_mgr errors{};
  std::jmp_buf on_error{};
  std::array<char, JMSG_LENGTH_MAX> message{};

  jpeg_decoder() {
    jpeg.err = jpeg_std_error(&errors);
    jpeg.client_data = this;
    errors.error_exit = fail;
    // A warning means missing data, which libjpeg would paint grey.
    errors.emit_message = [](j_common_ptr common, int level) {
      if (level < 0) fail(common);
    };
    guarded([&] { jpeg_create_decompress(&jpeg); });
  }
  jpeg_decoder(const jpeg_decoder&) = delete;
  jpeg_decoder& operator=(const jpeg_decoder&) = delete;
  ~jpeg_decoder() { jpeg_destroy_decompress(&jpeg); }

  static void fail(j_common_ptr common) {
    auto* decoder = static_cast<jpeg_decoder*>(common->client_data);
    common->err->format_message(common, decoder->message.data());
    std::longjmp(decoder->on_error, 1);
  }

  template <class Step>
  void guarded(Step step) {
    if (setjmp(on_error) != 0)
      throw input_error(std::string("a damaged JPEG (") + message.data() + ")");
    step();
  }
};

/// The Exif orientation, 1 to 8: cameras store the pixels as the sensor saw them.
unsigned orientation_of(const jpeg_decompress_struct& jpeg) {
  for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker != nullptr; marker = marker->next) {
    if (marker->data_length > 5) marker->data[5] = 0;  // libexif insists on 0 in this pad byte
    const std::unique_ptr<ExifData, void (*)(ExifData*)> exif(
        exif_data_new_from_data(marker->data, marker->data_length), exif_data_unref);
    if (!exif) throw std::bad_alloc();
    const ExifEntry* entry = exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    if (entry != nullptr && entry->size >= 2) {
      return exif_get_short(entry->data, exif_data_get_byte_order(exif.get()));
    }
  }
  return 1;
}

picture upright(const std::vector<JSAMPLE>& stored, unsigned width, unsigned height,
                unsigned orientation) {
  const bool transposed = orientation >= 5 && orientation <= 8;
  const bool mirror_x =
      orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool mirror_y =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  picture image(transposed ? height : width, transposed ? width : height);
  const JSAMPLE* next = stored.data();
  for (unsigned y = 0; y < height; ++y) {
    for (unsigned x = 0; x < width; ++x, next += 3) {
      const unsigned across = mirror_x ? width - 1 - x : x;
      const unsigned down = mirror_y ? height - 1 - y : y;
      std::copy_n(next, 3, transposed ? image.pixel(down, across) : image.pixel(across, down));
    }
  }
  return image;
}

}  // namespace

picture decode_jpeg(std::string_view bytes) {
  jpeg_decoder decoder;
  jpeg_decompress_struct& jpeg = decoder.jpeg;
  decoder.guarded([&] {
    jpeg_mem_src(&jpeg, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
    jpeg_save_markers(&jpeg, exif_marker, 0xffff);
    jpeg_read_header(&jpeg, TRUE);
  });
  if (jpeg.num_components == 4) throw input_error("a CMYK JPEG, made for print");
  check_picture_size(jpeg.image_width, jpeg.image_height);
  const unsigned orientation = orientation_of(jpeg);

  const std::size_t row_bytes = std::size_t{jpeg.image_width} * 3;
  std::vector<JSAMPLE> stored;  // grows row by row, as the header may overstate the size
  decoder.guarded([&] {
    jpeg.out_color_space = JCS_RGB;
    jpeg_start_decompress(&jpeg);
    while (jpeg.output_scanline < jpeg.output_height) {
      stored.resize((jpeg.output_scanline + 1) * row_bytes);
      JSAMPROW row = &stored[jpeg.output_scanline * row_bytes];
      jpeg_read_scanlines(&jpeg, &row, 1);
    }
    jpeg_finish_decompress(&jpeg);
  });
  return upright(stored, jpeg.image_width, jpeg.image_height, orientation);
}

}  // namespace afesim
