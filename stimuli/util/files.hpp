#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

#include "afesim/error.hpp"

namespace afesim {

/// The error for a file that cannot be opened or read.
input_error unreadable(const std::filesystem::path& file, int error_number = errno);

/// Reads a whole file of at most `max_bytes`. Throws input_error.
std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes);

/// Reads a whole text file as UTF-8 with "\n" line ends, however it was saved. Throws input_error.
std::string read_text(const std::filesystem::path& file, std::size_t max_bytes);

/// A file being written. Every failure is an input_error, so a full disk never passes as success.
class output_file {
 public:
  explicit output_file(std::filesystem::path file);
  output_file(const output_file&) = delete;
  output_file& operator=(const output_file&) = delete;
  ~output_file();

  void write(std::string_view bytes);
  void flush();
  void close();
  int descriptor() const { return fileno(stream_); }

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::FILE* stream_;
};

/// Writes a whole file. On failure it removes the partial file, and throws input_error.
void write_file(const std::filesystem::path& file, std::string_view bytes);

/// A path as a user wrote it, from `folder`. One from Windows has backslashes between its folders.
std::filesystem::path path_from(const std::filesystem::path& folder, const std::string& written);

/// True if a program of that name is on the PATH.
bool is_installed(const std::string& program);

/// True if both paths lead to one file, also through links. False if either is missing.
bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other);

/// Creates the folder and its parents. Throws input_error unless it is writable, so that a run
/// fails before it simulates.
void make_output_folder(const std::filesystem::path& folder);
/// Removes an earlier run's file, but not a link or a device. Throws input_error.
void remove_output(const std::filesystem::path& file);

}  // namespace afesim
