// Windows and OS/2 bitmaps: 1 to 32 bits deep, with a palette, run lengths or bit masks.
// No library reads them all: stb_image and Leptonica refuse run lengths, FreeImage accepts a
// truncated file, and GraphicsMagick reads the full blue of a 5-6-5 pixel as 247.

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdlib>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/pictures/picture_formats.hpp"

namespace afesim {

namespace {

class bmp_decoder {
 public:
  explicit bmp_decoder(std::string_view bytes) : bytes_(bytes) {}

  picture decode() {
    read_header();
    if (depth_ <= 8) read_palette();
    if (compression_ == bi_rle8 || compression_ == bi_rle4) {
      // A dry run finds any damage before the picture is allocated.
      read_runs([](unsigned /*x*/, unsigned /*y*/, const colour& /*rgb*/) {});
      picture image(width_, height_);
      read_runs([&](unsigned x, unsigned y, const colour& rgb) { put(image, x, y, rgb); });
      return image;
    }
    return read_rows();
  }

 private:
  enum compression : unsigned {
    bi_rgb = 0,
    bi_rle8 = 1,
    bi_rle4 = 2,
    bi_bitfields = 3,
    bi_alphabitfields = 6
  };
  using colour = std::array<unsigned, 3>;
  static constexpr std::size_t file_header_bytes = 14;
  static constexpr unsigned os2_header_bytes = 12;

  [[noreturn]] static void damaged(const std::string& cause) {
    throw input_error("a damaged BMP (" + cause + ")");
  }

  std::uint32_t little_endian(std::size_t at, std::size_t size) const {
    if (at + size > bytes_.size()) damaged("the file ends too soon");
    std::uint32_t value = 0;
    while (size > 0) value = value << 8 | static_cast<unsigned char>(bytes_[at + --size]);
    return value;
  }

  void read_header() {
    pixel_offset_ = little_endian(10, 4);
    header_bytes_ = little_endian(14, 4);
    const bool is_os2 = header_bytes_ == os2_header_bytes;
    if (!is_os2 && header_bytes_ < 40) damaged("its header is of no known kind");
    if (pixel_offset_ < file_header_bytes + header_bytes_)
      damaged("its pixels start inside its header");
    const std::int64_t height =
        static_cast<std::int32_t>(is_os2 ? little_endian(20, 2) : little_endian(22, 4));
    width_ = little_endian(18, is_os2 ? 2 : 4);
    height_ = static_cast<unsigned>(std::abs(height));
    is_top_down_ = height < 0;
    check_picture_size(width_, height_);
    depth_ = little_endian(is_os2 ? 24 : 28, 2);
    compression_ = is_os2 ? bi_rgb : little_endian(30, 4);

    const bool has_masks = (compression_ == bi_bitfields || compression_ == bi_alphabitfields) &&
                           (depth_ == 16 || depth_ == 32);
    const bool has_runs =
        (compression_ == bi_rle8 && depth_ == 8) || (compression_ == bi_rle4 && depth_ == 4);
    const bool is_uncompressed =
        compression_ == bi_rgb && (depth_ == 24 || (depth_ != 0 && 32 % depth_ == 0));
    if (!has_masks && !has_runs && !is_uncompressed) {
      throw input_error(fmt::format("a BMP of {} bits with compression {}, which we do not read",
                                    depth_, compression_));
    }
    if (has_masks) {
      const bool has_alpha = header_bytes_ >= 56 || compression_ == bi_alphabitfields;
      masks_ = {little_endian(54, 4), little_endian(58, 4), little_endian(62, 4),
                has_alpha ? little_endian(66, 4) : 0};
    } else if (depth_ == 16) {
      masks_ = {0x7c00, 0x03e0, 0x001f, 0};
    }
  }

  void read_palette() {
    const bool is_os2 = header_bytes_ == os2_header_bytes;
    const std::size_t start = file_header_bytes + header_bytes_;
    const std::size_t entry_bytes = is_os2 ? 3 : 4;
    std::size_t count =
        std::min<std::size_t>(std::size_t{1} << depth_, (pixel_offset_ - start) / entry_bytes);
    if (!is_os2 && little_endian(46, 4) != 0)
      count = std::min<std::size_t>(count, little_endian(46, 4));
    for (std::size_t at = start; palette_.size() < count; at += entry_bytes) {
      palette_.push_back(
          {little_endian(at + 2, 1), little_endian(at + 1, 1), little_endian(at, 1)});
    }
  }

  /// The colour of pixel `index` in the packed pixels that begin at byte `start`.
  const colour& from_palette(std::size_t start, std::size_t index) const {
    const std::size_t bit = index * depth_;
    const std::size_t entry =
        little_endian(start + bit / 8, 1) >> (8 - depth_ - bit % 8) & ((1U << depth_) - 1);
    if (entry >= palette_.size()) damaged("a colour is not in its palette");
    return palette_[entry];
  }

  /// The bits under `mask`, scaled to 0 to `top`.
  static unsigned channel(std::uint32_t word, std::uint32_t mask, unsigned top) {
    return mask == 0 ? 0
                     : static_cast<unsigned>((std::uint64_t{word & mask} * top + mask / 2) / mask);
  }

  void put(picture& image, unsigned x, unsigned y, const colour& rgb) const {
    std::copy(rgb.begin(), rgb.end(), image.pixel(x, is_top_down_ ? y : height_ - 1 - y));
  }

  picture read_rows() const {
    const std::size_t row_bytes = (std::size_t{width_} * depth_ + 31) / 32 * 4;
    if (pixel_offset_ + row_bytes * height_ > bytes_.size()) damaged("the file ends too soon");
    const auto word_at = [&](unsigned x, unsigned y) {
      return little_endian(pixel_offset_ + y * row_bytes + std::size_t{x} * depth_ / 8, depth_ / 8);
    };
    // Writers without alpha support leave it 0 in every pixel, which means opaque.
    bool uses_alpha = false;
    for (unsigned y = 0; y < height_ && masks_[3] != 0 && !uses_alpha; ++y) {
      for (unsigned x = 0; x < width_; ++x) uses_alpha |= (word_at(x, y) & masks_[3]) != 0;
    }
    const bool is_deep = std::any_of(masks_.begin(), masks_.begin() + 3, [](std::uint32_t mask) {
      return std::bitset<32>(mask).count() > 8;
    });
    picture image(width_, height_, 3, is_deep ? 65535 : 255);
    for (unsigned y = 0; y < height_; ++y) {
      for (unsigned x = 0; x < width_; ++x) {
        if (depth_ <= 8) {
          put(image, x, y, from_palette(pixel_offset_ + y * row_bytes, x));
          continue;
        }
        const std::uint32_t word = word_at(x, y);
        const unsigned top = uses_alpha ? channel(word, masks_[3], image.top_code) : image.top_code;
        put(image, x, y,
            {channel(word, masks_[0], top), channel(word, masks_[1], top),
             channel(word, masks_[2], top)});
      }
    }
    return image;
  }

  /// Pixels that the runs skip stay black.
  template <class Paint>
  void read_runs(Paint paint) const {
    enum escape : unsigned { end_of_row, end_of_picture, delta };
    std::size_t x = 0;
    std::size_t y = 0;
    const auto next_pixel = [&](const colour& rgb) {
      if (y >= height_) damaged("a run lies outside the picture");
      // Some writers pad each row with pixels.
      if (x < width_) paint(static_cast<unsigned>(x), static_cast<unsigned>(y), rgb);
      ++x;
    };
    for (std::size_t at = pixel_offset_;; at += 2) {
      const unsigned count = little_endian(at, 1);
      const unsigned code = little_endian(at + 1, 1);
      if (count > 0) {
        for (unsigned i = 0; i < count; ++i) next_pixel(from_palette(at + 1, i % (8 / depth_)));
      } else if (code == end_of_picture) {
        return;
      } else if (code == end_of_row) {
        x = 0;
        ++y;
      } else if (code == delta) {
        at += 2;
        x += little_endian(at, 1);
        y += little_endian(at + 1, 1);
      } else {
        for (unsigned i = 0; i < code; ++i) next_pixel(from_palette(at + 2, i));
        at += (std::size_t{code} * depth_ + 15) / 16 * 2;
      }
    }
  }

  std::string_view bytes_;
  std::size_t pixel_offset_ = 0;
  std::size_t header_bytes_ = 0;
  unsigned width_ = 0;
  unsigned height_ = 0;
  unsigned depth_ = 0;
  unsigned compression_ = bi_rgb;
  bool is_top_down_ = false;
  std::array<std::uint32_t, 4> masks_{0xff0000, 0x00ff00, 0x0000ff, 0};  // red, green, blue, alpha
  std::vector<colour> palette_;
};

}  // namespace

picture decode_bmp(std::string_view bytes) {
  return bmp_decoder(bytes).decode();
}

}  // namespace afesim
