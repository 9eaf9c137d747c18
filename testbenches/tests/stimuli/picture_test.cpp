#include "afesim/picture.hpp"

#include <cstdio>

#include <jpeglib.h>
#include <zlib.h>

#include "afesim/error.hpp"

#include "testbenches/tests/support/program.hpp"

using namespace afesim;
using namespace afesim::test;
using namespace std::string_literals;
using codes = std::vector<std::uint16_t>;

namespace {

std::string big_endian(unsigned long value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string chunk(const std::string& body) {
  const auto* data = reinterpret_cast<const Bytef*>(body.data());
  return big_endian(body.size() - 4) + body +
         big_endian(crc32(0, data, static_cast<uInt>(body.size())));
}

/// A PNG built byte by byte, so that no encoder's view of the format is trusted.
std::string png_of(unsigned width, unsigned height, char depth, char colour_type,
                   const std::string& rows, const std::string& extra = "", char interlace = 0) {
  std::string packed(rows.size() + 64, '\0');
  uLongf size = packed.size();
  compress(reinterpret_cast<Bytef*>(packed.data()), &size,
           reinterpret_cast<const Bytef*>(rows.data()), rows.size());
  packed.resize(size);
  return "\x89PNG\r\n\x1a\n" +
         chunk("IHDR" + big_endian(width) + big_endian(height) + depth + colour_type + "\0\0"s +
               interlace) +
         extra + chunk("IDAT" + packed) + chunk("IEND");
}

/// 32 × 16 and grey, with its top left quarter white.
std::string jpeg_with_orientation(char orientation) {
  jpeg_compress_struct jpeg{};
  jpeg_error_mgr errors{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&jpeg, &bytes, &size);
  jpeg.image_width = 32, jpeg.image_height = 16, jpeg.input_components = 1;
  jpeg.in_color_space = JCS_GRAYSCALE;
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, 100, TRUE);
  jpeg_start_compress(&jpeg, TRUE);
  const std::string exif =
      "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"s + orientation + "\0\0"s;
  jpeg_write_marker(&jpeg, JPEG_APP0 + 1, reinterpret_cast<const JOCTET*>(exif.data()),
                    static_cast<unsigned>(exif.size()));
  for (int y = 0; y < 16; ++y) {
    std::vector<JSAMPLE> row(32, 64);
    if (y < 8) std::fill_n(row.begin(), 16, 255);
    JSAMPROW rows = row.data();
    jpeg_write_scanlines(&jpeg, &rows, 1);
  }
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  std::string file(bytes, bytes + size);
  std::free(bytes);
  return file;
}

}  // namespace

TEST_CASE("pictures: PNG of every colour type reads as its codes") {
  const sandbox box;
  const auto read = [&](const std::string& file) {
    return read_picture(box.put("a.png", file)).codes;
  };
  CHECK(read(png_of(2, 1, 1, 0, "\0\x80"s)) == codes{255, 255, 255, 0, 0, 0});
  CHECK(read(png_of(1, 1, 16, 0, "\0\x12\x34"s)) == codes{0x1234, 0x1234, 0x1234});
  CHECK(read(png_of(1, 1, 8, 2, "\0\1\2\3"s, chunk("gAMA" + big_endian(100000)))) ==
        codes{1, 2, 3});
  CHECK(read(png_of(2, 1, 4, 3, "\0\x10"s, chunk("PLTE\1\2\3\4\5\6") + chunk("tRNS\0"s))) ==
        codes{4, 5, 6, 0, 0, 0});
  CHECK(read(png_of(1, 1, 8, 4, "\0\xc8\x80"s)) == codes{100, 100, 100});
  CHECK(read(png_of(1, 1, 16, 6, "\0\0\1\0\2\xff\xff\xff\xff"s)) == codes{1, 2, 65535});
  CHECK(read(png_of(2, 1, 8, 0, "\0\7\0\x09"s, "", 1)) == codes{7, 7, 7, 9, 9, 9});
}

TEST_CASE("pictures: a JPEG is turned upright") {
  const sandbox box;
  // Where the stored top left corner belongs, for Exif's orientations 1 to 8.
  const std::vector<std::pair<bool, bool>> right_and_bottom{
      {false, false}, {true, false}, {true, true}, {false, true},
      {false, false}, {true, false}, {true, true}, {false, true}};
  for (char orientation = 1; orientation <= 8; ++orientation) {
    const picture image = read_picture(box.put("a.jpg", jpeg_with_orientation(orientation)));
    const auto [right, bottom] = right_and_bottom.at(static_cast<std::size_t>(orientation - 1));
    CHECK(image.width == (orientation >= 5 ? 16 : 32));
    CHECK(image.pixel(right ? image.width - 1 : 0, bottom ? image.height - 1 : 0)[1] == 255);
    CHECK(image.pixel(right ? 0 : image.width - 1, bottom ? image.height - 1 : 0)[1] == 64);
  }
}

TEST_CASE("pictures: a file cut at any byte is refused, and so is an absurd size") {
  const sandbox box;
  for (const std::string& whole : {png_of(1, 1, 8, 2, "\0\1\2\3"s), jpeg_with_orientation(1)}) {
    for (std::size_t size = 0; size < whole.size(); ++size) {
      REQUIRE_THROWS_AS(read_picture(box.put("cut", whole.substr(0, size))), input_error);
    }
  }
  CHECK_THROWS_WITH(read_picture(box.put("huge.png", png_of(900000, 900000, 8, 2, "\0"s))),
                    Contains("megapixels"));
}

TEST_CASE("pictures: scaling averages areas and keeps the shape, and centring keeps the pixels") {
  picture image(4, 2, 1);
  image.codes = {0, 100, 200, 200, 100, 200, 0, 0};
  CHECK(scaled_to_fit(image, 2, 2).codes == codes{100, 100});
  CHECK(scaled_to_fit(image, 100, 4).width == 8);
  CHECK(centred(image, 2, 4).codes == codes{0, 0, 100, 200, 200, 0, 0, 0});
  CHECK(with_top_code(image, 1023).codes.at(2) == 802);
}

TEST_CASE("pictures: the patterns") {
  CHECK(make_pattern("bars", 8, 1).codes == codes{255, 255, 255, 255, 255, 0, 0,   255,
                                                  255, 0,   255, 0,   255, 0, 255, 255,
                                                  0,   0,   0,   0,   255, 0, 0,   0});
  CHECK(make_pattern("ramp", 256, 1).pixel(77, 0)[2] == 77);
  CHECK(make_pattern("checkerboard", 2, 2).codes ==
        codes{0, 0, 0, 255, 255, 255, 255, 255, 255, 0, 0, 0});
  CHECK(make_pattern("noise", 8, 8, 1).codes == make_pattern("noise", 8, 8, 1).codes);
  CHECK(make_pattern("noise", 8, 8, 1).codes != make_pattern("noise", 8, 8, 2).codes);
  for (const unsigned size : {1U, 2U, 7U, 100U})
    CHECK(make_pattern("testcard", size, size).codes.at(0) == 255);
}
