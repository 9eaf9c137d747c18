// Windows and OS/2 bitmaps: 1 to 32 bits deep, with a palette, run lengths or bit masks.
// No library reads them all. stb_image and Leptonica refuse run lengths, FreeImage and Boost.GIL
// accept a truncated file, and GraphicsMagick reads the full blue of 5-6-5 pixels as 247.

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
    if (coding_ == runs_8 || coding_ == runs_4) {
      // A first pass finds any damage before memory is taken.
      read_runs([](unsigned /*x*/, unsigned /*y*/, const colour& /*ink*/) {});
      picture image(width_, height_);
      read_runs([&](unsigned x, unsigned y, const colour& ink) { put(image, x, y, ink); });
      return image;
    }
    return read_rows();
  }

 private:
  enum coding : unsigned { plain = 0, runs_8 = 1, runs_4 = 2, masked = 3, masked_alpha = 6 };
  using colour = std::array<unsigned, 3>;
  static constexpr std::size_t file_header_bytes = 14;
  static constexpr unsigned os2_header_bytes = 12;

  [[noreturn]] static void damaged(const std::string& cause) {
    throw input_error("a damaged BMP (" + cause + ")");
  }

  std::uint32_t field(std::size_t at, std::size_t size) const {
    if (at + size > bytes_.size()) damaged("the file ends too soon");
    std::uint32_t value = 0;
    while (size > 0) value = value << 8 | static_cast<unsigned char>(bytes_[at + --size]);
    return value;
  }

  void read_header() {
    raster_ = field(10, 4);
    header_bytes_ = field(14, 4);
    const bool is_os2 = header_bytes_ == os2_header_bytes;
    if (!is_os2 && header_bytes_ < 40) damaged("its header is of no known kind");
    if (raster_ < file_header_bytes + header_bytes_) damaged("its pixels start inside its header");
    const std::int64_t height = static_cast<std::int32_t>(is_os2 ? field(20, 2) : field(22, 4));
    width_ = field(18, is_os2 ? 2 : 4);
    height_ = static_cast<unsigned>(std::abs(height));
    is_top_down_ = height < 0;
    require_sane_size(width_, height_);
    depth_ = field(is_os2 ? 24 : 28, 2);
    coding_ = is_os2 ? plain : field(30, 4);

    const bool has_masks =
        (coding_ == masked || coding_ == masked_alpha) && (depth_ == 16 || depth_ == 32);
    const bool has_runs = (coding_ == runs_8 && depth_ == 8) || (coding_ == runs_4 && depth_ == 4);
    const bool is_plain = coding_ == plain && (depth_ == 24 || (depth_ != 0 && 32 % depth_ == 0));
    if (!has_masks && !has_runs && !is_plain) {
      throw input_error(fmt::format("a BMP of {} bits with compression {}, which we do not read",
                                    depth_, coding_));
    }
    if (has_masks) {
      const bool has_alpha = header_bytes_ >= 56 || coding_ == masked_alpha;
      masks_ = {field(54, 4), field(58, 4), field(62, 4), has_alpha ? field(66, 4) : 0};
    } else if (depth_ == 16) {
      masks_ = {0x7c00, 0x03e0, 0x001f, 0};
    }
  }

  void read_palette() {
    const bool is_os2 = header_bytes_ == os2_header_bytes;
    const std::size_t start = file_header_bytes + header_bytes_;
    const std::size_t entry_bytes = is_os2 ? 3 : 4;
    std::size_t count =
        std::min<std::size_t>(std::size_t{1} << depth_, (raster_ - start) / entry_bytes);
    if (!is_os2 && field(46, 4) != 0) count = std::min<std::size_t>(count, field(46, 4));
    for (std::size_t at = start; palette_.size() < count; at += entry_bytes) {
      palette_.push_back({field(at + 2, 1), field(at + 1, 1), field(at, 1)});
    }
  }

  /// The colour of the `index`th pixel of those packed from `start`.
  const colour& from_palette(std::size_t start, std::size_t index) const {
    const std::size_t bit = index * depth_;
    const std::size_t entry =
        field(start + bit / 8, 1) >> (8 - depth_ - bit % 8) & ((1U << depth_) - 1);
    if (entry >= palette_.size()) damaged("a colour is not in its palette");
    return palette_[entry];
  }

  static unsigned share(std::uint32_t word, std::uint32_t mask, unsigned top) {
    return mask == 0 ? 0
                     : static_cast<unsigned>((std::uint64_t{word & mask} * top + mask / 2) / mask);
  }

  void put(picture& image, unsigned x, unsigned y, const colour& ink) const {
    std::copy(ink.begin(), ink.end(), image.pixel(x, is_top_down_ ? y : height_ - 1 - y));
  }

  picture read_rows() const {
    const std::size_t row_bytes = (std::size_t{width_} * depth_ + 31) / 32 * 4;
    if (raster_ + row_bytes * height_ > bytes_.size()) damaged("the file ends too soon");
    const auto word_at = [&](unsigned x, unsigned y) {
      return field(raster_ + y * row_bytes + std::size_t{x} * depth_ / 8, depth_ / 8);
    };
    // Programs that know nothing of alpha leave it 0 throughout.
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
          put(image, x, y, from_palette(raster_ + y * row_bytes, x));
          continue;
        }
        const std::uint32_t word = word_at(x, y);
        const unsigned top = uses_alpha ? share(word, masks_[3], image.top_code) : image.top_code;
        put(image, x, y,
            {share(word, masks_[0], top), share(word, masks_[1], top),
             share(word, masks_[2], top)});
      }
    }
    return image;
  }

  /// Pixels that the runs pass over stay black.
  template <class Paint>
  void read_runs(Paint paint) const {
    enum escape : unsigned { end_of_row, end_of_picture, jump };
    std::size_t x = 0;
    std::size_t y = 0;
    const auto next_pixel = [&](const colour& ink) {
      if (y >= height_) damaged("a run lies outside the picture");
      // Some writers pad each row with pixels.
      if (x < width_) paint(static_cast<unsigned>(x), static_cast<unsigned>(y), ink);
      ++x;
    };
    for (std::size_t at = raster_;; at += 2) {
      const unsigned count = field(at, 1);
      const unsigned code = field(at + 1, 1);
      if (count > 0) {
        for (unsigned i = 0; i < count; ++i) next_pixel(from_palette(at + 1, i % (8 / depth_)));
      } else if (code == end_of_picture) {
        return;
      } else if (code == end_of_row) {
        x = 0;
        ++y;
      } else if (code == jump) {
        at += 2;
        x += field(at, 1);
        y += field(at + 1, 1);
      } else {
        for (unsigned i = 0; i < code; ++i) next_pixel(from_palette(at + 2, i));
        at += (std::size_t{code} * depth_ + 15) / 16 * 2;
      }
    }
  }

  std::string_view bytes_;
  std::size_t raster_ = 0;
  std::size_t header_bytes_ = 0;
  unsigned width_ = 0;
  unsigned height_ = 0;
  unsigned depth_ = 0;
  unsigned coding_ = plain;
  bool is_top_down_ = false;
  std::array<std::uint32_t, 4> masks_{0xff0000, 0x00ff00, 0x0000ff, 0};  // red, green, blue, alpha
  std::vector<colour> palette_;
};

}  // namespace

picture decode_bmp(std::string_view bytes) {
  return bmp_decoder(bytes).decode();
}

}  // namespace afesim
