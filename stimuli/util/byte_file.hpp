#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct gzFile_s;

namespace afesim {

/// Reads a file or a pipe once, from start to end, and unpacks it if it is gzipped.
class byte_file {
 public:
  /// Throws input_error.
  explicit byte_file(const std::filesystem::path& file);
  /// Takes over a descriptor. `at_end` gives the error(), once all is read.
  byte_file(int descriptor, std::function<std::string()> at_end);
  static byte_file holding(std::string bytes);

  /// The next `count` bytes, or all that are left. They are valid until the next call.
  std::string_view peek(std::size_t count);
  std::string_view take(std::size_t count);
  bool is_gzipped() const;
  /// Why the bytes ended early; empty if they did not.
  const std::string& error() const { return error_; }

 private:
  byte_file();

  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> stream_;
  std::function<std::string()> at_end_;
  std::string buffer_, error_;
  std::size_t begin_ = 0;
  bool has_ended_ = false;
};

}  // namespace afesim
