#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

struct gzFile_s;

namespace afesim {

/// The blank-separated words of a plain or gzipped text file, with their line numbers.
class token_stream {
 public:
  explicit token_stream(const std::filesystem::path& file);
  token_stream(const token_stream&) = delete;
  token_stream& operator=(const token_stream&) = delete;
  ~token_stream();

  /// Empty at the end of the file. The text lasts until the next call.
  std::string_view next();
  /// True if the last word ran into the end of the file, so that it may be only a part.
  bool last_was_unterminated() const { return unterminated_; }
  /// Throws an input_error that names the file and the last word's line.
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  bool refill();
  void read_byte_order_mark();

  std::string name_;
  gzFile_s* stream_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t line_ = 1;
  std::size_t word_line_ = 1;
  bool unterminated_ = false;
};

}  // namespace afesim
