#include "stimuli/util/files.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <unistd.h>
#include <utility>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "stimuli/util/text_file.hpp"

namespace afesim {

namespace {

void check_size(const std::filesystem::path& file, std::uintmax_t bytes, std::size_t max_bytes) {
  if (bytes <= max_bytes) return;
  throw input_error(fmt::format("{}: larger than the limit of {} MiB; is it the right file?",
                                file.string(), max_bytes >> 20));
}

}  // namespace

input_error unreadable(const std::filesystem::path& file, int error_number) {
  return input_error{fmt::format("{}: cannot read it: {}; check the path", file.string(),
                                 std::strerror(error_number))};
}

std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  std::string bytes;
  std::error_code no_size;
  if (const std::uintmax_t size = std::filesystem::file_size(file, no_size); !no_size) {
    check_size(file, size, max_bytes);
    bytes.reserve(size);
  }
  std::ifstream stream(file, std::ios::binary);
  std::array<char, 1 << 16> block{};
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    check_size(file, bytes.size(), max_bytes);
  }
  if (!stream.eof()) throw unreadable(file);
  return bytes;
}

std::string read_text(const std::filesystem::path& file, std::size_t max_bytes) {
  text_file source(file);
  std::string text;
  while (source.read_into(text)) check_size(file, text.size(), max_bytes);
  if (!source.error().empty()) throw input_error(file.string() + ": " + source.error());
  return text;
}

output_file::output_file(std::filesystem::path file)
    : path_(std::move(file)), stream_(std::fopen(path_.c_str(), "wbe")) {
  if (stream_ == nullptr) fail();
}

output_file::~output_file() {
  if (stream_ != nullptr) std::fclose(stream_);
}

void output_file::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void output_file::flush() {
  if (std::fflush(stream_) != 0) fail();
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
  try {
    output.write(bytes);
    output.close();
  } catch (const input_error&) {
    std::error_code ignored;
    if (is_regular_file(symlink_status(file, ignored))) remove(file, ignored);
    throw;
  }
}

std::filesystem::path path_from(const std::filesystem::path& folder, const std::string& written) {
  const std::string with_slashes = replaced(written, "\\", "/");
  std::error_code missing;
  const bool is_from_windows = !std::filesystem::exists(folder / written, missing) &&
                               std::filesystem::exists(folder / with_slashes, missing);
  return folder / (is_from_windows ? with_slashes : written);
}

bool is_installed(const std::string& program) {
  const char* path = std::getenv("PATH");
  const std::vector<std::string> folders = split(path == nullptr ? "" : path, ":");
  return std::any_of(folders.begin(), folders.end(), [&](const std::filesystem::path& folder) {
    return access((folder / program).c_str(), X_OK) == 0;
  });
}

bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code missing;
  return equivalent(one, other, missing);
}

void make_output_folder(const std::filesystem::path& folder) {
  std::error_code error;
  create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK | X_OK) != 0)
    error.assign(errno, std::generic_category());
  if (!error) return;
  throw input_error(fmt::format("{}: cannot write there: {}; choose another folder",
                                folder.string(), error.message()));
}

void remove_output(const std::filesystem::path& file) {
  std::error_code error;
  const std::filesystem::file_status status = symlink_status(file, error);
  if (is_directory(status)) {
    error = std::make_error_code(std::errc::is_a_directory);
  } else if (!is_regular_file(status) || remove(file, error) || !error) {
    return;
  }
  throw input_error(fmt::format("{}: cannot replace it: {}; choose another folder", file.string(),
                                error.message()));
}

}  // namespace afesim
