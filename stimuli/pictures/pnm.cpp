// Netpbm's PBM, PGM and PPM, in their plain forms P1 to P3 and their raw forms P4 to P6.
// libnetpbm, stb_image, FreeImage, Leptonica and GraphicsMagick all take the LF of a CRLF header
// for the first sample, which silently shifts every colour.

#include <algorithm>
#include <charconv>

#include "afesim/error.hpp"

#include "stimuli/pictures/picture_formats.hpp"

namespace afesim {

namespace {

class pnm_decoder {
 public:
  explicit pnm_decoder(std::string_view bytes)
      : rest_(bytes.substr(2)),
        is_raw_(bytes[1] >= '4'),
        is_bitmap_(bytes[1] == '1' || bytes[1] == '4'),
        planes_(bytes[1] == '3' || bytes[1] == '6' ? 3 : 1) {}

  picture decode() {
    const unsigned width = read_number();
    const unsigned height = read_number();
    check_picture_size(width, height);
    maxval_ = is_bitmap_ ? 1 : read_number();
    if (maxval_ == 0 || maxval_ > 65535) damaged("its maximum is not 1 to 65535");
    const std::size_t row_bytes =
        is_raw_ && is_bitmap_ ? (width + 7) / 8
                              : std::size_t{width} * planes_ * (is_raw_ && maxval_ > 255 ? 2 : 1);
    if (is_raw_) skip_to_raster(row_bytes * height);
    if (rest_.size() < row_bytes * height) damaged("the file ends too soon");

    picture image(width, height, 3, maxval_);
    for (unsigned y = 0; y < height; ++y) {
      for (unsigned i = 0; i < width * planes_; ++i) {
        const unsigned code = is_raw_ ? raw_sample(rest_.substr(y * row_bytes), i) : plain_sample();
        if (code > maxval_) damaged("a value is above its maximum");
        // In a PBM, 1 is black.
        std::fill_n(image.pixel(0, y) + i * 3 / planes_, 3 / planes_, is_bitmap_ ? 1 - code : code);
      }
    }
    return maxval_ == 255 ? std::move(image) : with_top_code(image, maxval_ < 255 ? 255 : 65535);
  }

 private:
  static constexpr std::string_view whitespace = " \t\r\n\v\f";

  [[noreturn]] static void damaged(const std::string& cause) {
    throw input_error("a damaged PNM (" + cause + ")");
  }

  void skip_to(std::size_t at) { rest_.remove_prefix(std::min(at, rest_.size())); }
  void skip_comment() {
    if (rest_.substr(0, 1) == "#") skip_to(rest_.find_first_of("\r\n"));
  }

  unsigned read_number(std::size_t max_digits = std::string_view::npos) {
    do {
      skip_comment();
      skip_to(rest_.find_first_not_of(whitespace));
    } while (rest_.substr(0, 1) == "#");
    if (rest_.empty()) damaged("the file ends too soon");
    const std::string_view digits = rest_.substr(0, max_digits);
    unsigned value = 0;
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (read.ec != std::errc{}) damaged("text stands where a number belongs");
    skip_to(static_cast<std::size_t>(read.ptr - digits.data()));
    return value;
  }

  /// Skips the one whitespace character that ends the header. The file's length decides whether
  /// the LF of a CRLF belongs to the header, or is the first sample.
  void skip_to_raster(std::size_t bytes) {
    skip_comment();
    if (!rest_.empty() && rest_.find_first_of(whitespace) != 0) damaged("no blank ends its header");
    const bool has_crlf = rest_.substr(0, 2) == "\r\n" && rest_.size() != bytes + 1;
    if (has_crlf && rest_.size() > bytes + 2)
      damaged("its line ends were converted, as if it were text");
    skip_to(has_crlf ? 2 : 1);
  }

  unsigned plain_sample() { return is_bitmap_ ? read_number(1) : read_number(); }

  unsigned raw_sample(std::string_view row, std::size_t i) const {
    const auto byte = [row](std::size_t at) -> unsigned {
      return static_cast<unsigned char>(row[at]);
    };
    if (is_bitmap_) return byte(i / 8) >> (7 - i % 8) & 1;
    return maxval_ > 255 ? byte(2 * i) << 8 | byte(2 * i + 1) : byte(i);
  }

  std::string_view rest_;
  bool is_raw_;
  bool is_bitmap_;
  unsigned planes_;
  unsigned maxval_ = 1;
};

}  // namespace

picture decode_pnm(std::string_view bytes) {
  return pnm_decoder(bytes).decode();
}

}  // namespace afesim
