#include "afesim/picture.hpp"

#include <array>
#include <cstdio>
#include <random>

#include <fmt/core.h>
#include <jpeglib.h>
#include <zlib.h>

#include "afesim/error.hpp"

#include "testbenches/tests/stimuli/saved_forms.hpp"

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

/// Built byte by byte, so that the test does not depend on an encoder.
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

std::string little_endian(std::initializer_list<long> values) {
  std::string bytes;
  for (const long value : values) {
    const std::string one = big_endian(static_cast<unsigned long>(value));
    bytes.append(one.rbegin(), one.rend());
  }
  return bytes;
}

/// `header_end` follows the 40 bytes of a BITMAPINFOHEADER, and `table` the whole header.
std::string bmp_of(long width, long height, long depth, long compression, const std::string& table,
                   const std::string& rows, const std::string& header_end = "") {
  const auto header_bytes = static_cast<long>(40 + header_end.size());
  const long start = 14 + header_bytes + static_cast<long>(table.size());
  return "BM" +
         little_endian({start + static_cast<long>(rows.size()), 0, start, header_bytes, width,
                        height, depth << 16 | 1, compression, 0, 0, 0, 0, 0}) +
         header_end + table + rows;
}

const std::string four_greys = little_endian({0, 0x010101, 0x020202, 0x030303});
const std::string runs_of_bytes =
    bmp_of(4, 2, 8, 1, four_greys, "\0\3\1\2\3\0\1\2\0\0\0\2\1\0\2\3\0\1"s);

codes greys(const codes& levels) {
  codes all;
  for (const std::uint16_t level : levels) all.insert(all.end(), 3, level);
  return all;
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

TEST_CASE("pictures: whatever Netpbm writes reads as the pixels that it was given") {
  if (!have_judge("pnmtopng")) return;
  const sandbox box;
  std::mt19937 random(1);
  // The sizes are odd, so that rows need padding and each pass of an interlace is uneven.
  const auto check_writers = [&](unsigned planes, unsigned top, unsigned colours,
                                 const words& writers) {
    std::vector<std::array<unsigned, 3>> palette(colours);
    for (auto& colour : palette) {
      for (unsigned& code : colour) code = static_cast<unsigned>(random() % (top + 1));
    }
    std::string source = fmt::format("P{} # made up\n37 19\n{}\n", planes == 3 ? 3 : 2, top);
    codes expected;
    for (int i = 0; i < 37 * 19; ++i) {
      const auto& colour = palette[random() % colours];
      for (unsigned plane = 0; plane < 3; ++plane) {
        if (plane < planes) source += fmt::format("{} ", colour.at(plane));
        expected.push_back(
            static_cast<std::uint16_t>(colour.at(plane % planes) * (top < 255 ? 255 / top : 1)));
      }
    }
    box.put("source.pnm", source);
    for (const std::string& writer : writers) {
      INFO(planes << " planes up to " << top << " by " << writer);
      const finished written = box.run({"sh", "-c", "< source.pnm " + writer});
      REQUIRE(written.status == 0);
      const picture image = read_picture(box.put("written", written.out));
      CHECK(image.width == 37);
      CHECK((image.codes == expected));
    }
  };
  const words any_depth{"cat", "pamtopnm", "pamtopng", "pamtopng -interlace"};
  for (const unsigned top : {1U, 3U, 15U, 255U, 65535U}) check_writers(1, top, 500, any_depth);
  for (const unsigned top : {255U, 65535U}) check_writers(3, top, 500, any_depth);
  check_writers(1, 1, 500, {"pgmtopbm -threshold", "pgmtopbm -threshold -plain"});
  check_writers(3, 255, 500, {"ppmtobmp", "ppmtobmp -os2"});
  for (const unsigned depth : {1U, 2U, 4U, 8U}) {
    check_writers(3, 255, 1 << depth, {"pnmtopng", "pnmtopng -interlace"});
    const std::string bmp = fmt::format("ppmtobmp -bpp {}", depth);
    if (depth != 2) check_writers(3, 255, 1 << depth, {bmp, bmp + " -os2"});
  }
}

TEST_CASE("pictures: baseline, progressive and grey JPEGs read as Netpbm reads them") {
  if (!have_judge("pnmtojpeg")) return;
  const sandbox box;
  write_png(make_pattern("testcard", 75, 43), box / "card.png");
  for (const std::string option : {"", "-progressive", "-greyscale"}) {
    REQUIRE(
        box.run({"sh", "-c",
                 "pngtopnm card.png | pnmtojpeg " + option + " >a.jpg && jpegtopnm a.jpg >a.pnm"})
            .status == 0);
    CHECK((read_picture(box / "a.jpg").codes == read_picture(box / "a.pnm").codes));
  }
}

TEST_CASE("pictures: BMP with run lengths, bit masks, alpha, or the top row first") {
  const sandbox box;
  const auto read = [&](const std::string& file) {
    return read_picture(box.put("a.bmp", file)).codes;
  };
  CHECK(read(runs_of_bytes) == greys({0, 3, 3, 0, 1, 2, 3, 2}));
  CHECK(read(bmp_of(8, 1, 4, 2, four_greys, "\3\x12\0\5\x32\x10\x30\0\0\1"s)) ==
        greys({1, 2, 1, 3, 2, 1, 0, 3}));
  CHECK(read(bmp_of(1, -2, 24, 0, "", "\1\2\3\0\4\5\6\0"s)) == codes{3, 2, 1, 6, 5, 4});
  CHECK(read(bmp_of(1, 1, 32, 0, "", "\1\2\3\4")) == codes{3, 2, 1});
  CHECK(read(bmp_of(1, 1, 16, 0, "", little_endian({31 << 10 | 16 << 5}))) == codes{255, 132, 0});
  CHECK(read(bmp_of(1, 1, 16, 3, little_endian({0xf800, 0x7e0, 0x1f}),
                    little_endian({32 << 5 | 31}))) == codes{0, 130, 255});
  CHECK(read(bmp_of(1, 1, 32, 3, little_endian({0x3ff00000, 0xffc00, 0x3ff}),
                    little_endian({1023 << 20 | 1}))) == codes{65535, 0, 64});
  const std::string rgba =
      little_endian({0xff, 0xff00, 0xff0000, 0xff000000}) + std::string(68, '\0');
  CHECK(read(bmp_of(2, 1, 32, 3, "", "\xc8\xc8\xc8\x80\xff\xff\xff\0"s, rgba)) == greys({100, 0}));
  CHECK(read(bmp_of(1, 1, 32, 3, "", "\1\2\3\0"s, rgba)) == codes{1, 2, 3});

  CHECK_THROWS_WITH(read(bmp_of(1, 1, 8, 0, four_greys, "\4\0\0\0"s)),
                    Contains("not in its palette"));
  CHECK_THROWS_WITH(read(bmp_of(1, 1, 8, 1, four_greys, "\0\0\1\1\0\1"s)),
                    Contains("outside the picture"));
  CHECK_THROWS_WITH(read(bmp_of(1, 1, 0, 4, "", "")), Contains("compression 4"));
}

TEST_CASE("pictures: PNM with any maximum, and with a header from Windows") {
  const sandbox box;
  const auto read = [&](const std::string& file) { return read_picture(box.put("a.pnm", file)); };
  CHECK(with_top_code(read("P5 2 1 1023\n\3\xff\2\1"), 1023).codes == greys({1023, 513}));
  CHECK(read("P2 2 1 100 100 20").codes == greys({255, 51}));
  CHECK(read("\ufeffP2 1 1 255 7").codes == greys({7}));
  CHECK(read(encoded(box, "P2\r\n1 1 255 7", "UTF-16")).codes == greys({7}));
  CHECK(read("P5\r\n2 1\r\n255\r\n\n\7").codes == greys({10, 7}));
  CHECK(read("P5\r2 1\r255\r\n\7").codes == greys({10, 7}));
  CHECK_THROWS_WITH(read("P5\r\n2 1\r\n255\r\n\r\n\7"), Contains("line ends were converted"));
  CHECK_THROWS_WITH(read("P2 1 1 15 16"), Contains("above its maximum"));
  CHECK_THROWS_WITH(read("P2 1 1 0 0"), Contains("maximum is not"));
  CHECK_THROWS_WITH(read("P2 0 1 255"), Contains("without pixels"));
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
  for (const std::string& whole :
       {png_of(1, 1, 8, 2, "\0\1\2\3"s), jpeg_with_orientation(1), runs_of_bytes,
        bmp_of(1, 2, 8, 0, four_greys, "\1\0\0\0\2\0\0\0"s), "P6 1 2 255\nabcdef"s,
        "P1 3 1 101"s}) {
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
