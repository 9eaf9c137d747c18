#include "stimuli/src/files.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

#include "afesim/error.hpp"

namespace afesim {

std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  std::ifstream stream(file, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > max_bytes) {
      throw input_error(fmt::format("{}: larger than the limit of {} MiB; is it the right file?",
                                    file.string(), max_bytes >> 20));
    }
  }
  if (!stream.eof()) {
    throw input_error(
        fmt::format("{}: cannot read it: {}; check the path", file.string(), std::strerror(errno)));
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& file, std::size_t max_bytes) {
  std::string bytes = read_bytes(file, max_bytes);
  if (bytes.rfind("\xef\xbb\xbf", 0) == 0) return bytes.substr(3);
  const bool big_endian = bytes.rfind("\xfe\xff", 0) == 0;
  if (!big_endian && bytes.rfind("\xff\xfe", 0) != 0) return bytes;

  std::u16string wide;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2) {
    const auto high = static_cast<unsigned char>(bytes[big_endian ? i : i + 1]);
    const auto low = static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
    wide += static_cast<char16_t>(high << 8 | low);
  }
  try {
    return boost::locale::conv::utf_to_utf<char>(wide, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw input_error(file.string() + ": damaged UTF-16 text; save it again as UTF-8");
  }
}

output_file::output_file(std::filesystem::path file)
    : path_(std::move(file)), stream_(std::fopen(path_.c_str(), "wb")) {
  if (stream_ == nullptr) fail();
}

output_file::~output_file() {
  if (stream_ != nullptr) std::fclose(stream_);
}

void output_file::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void output_file::close() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
}

void output_file::fail() const {
  throw input_error(fmt::format("{}: cannot write it: {}; choose another output folder",
                                path_.string(), std::strerror(errno)));
}

void write_file(const std::filesystem::path& file, std::string_view bytes) {
  output_file output(file);
  output.write(bytes);
  output.close();
}

}  // namespace afesim
