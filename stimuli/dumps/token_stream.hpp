#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "stimuli/util/text_file.hpp"

namespace afesim {

/// Splits a text file into words or lines, and counts the lines. A returned view is valid until the
/// next call.
class token_stream {
 public:
  explicit token_stream(const std::filesystem::path& file) : path_(file), file_(file) {}

  /// Returns the buffered text without consuming it.
  std::string_view peek();
  /// Empty at the end of the file.
  std::string_view next_word();
  /// The next line that is not blank, or the rest of the current one.
  std::optional<std::string_view> next_line();

  const std::filesystem::path& path() const { return path_; }
  /// The line that held the last token.
  std::size_t line_number() const { return token_line_; }
  /// True if the last token ran into the end of the file, and so may be cut short.
  bool last_was_unterminated() const { return unterminated_; }

  /// Throws an input_error that names the file and the line.
  [[noreturn]] void refuse(const std::string& cause) const { refuse_at(token_line_, cause); }
  [[noreturn]] void refuse_at(std::size_t line, const std::string& cause) const;
  [[noreturn]] void truncated(const std::string& where) const;

 private:
  bool refill();
  template <class IsEnd>
  std::string_view take_until(IsEnd is_end, const char* what);

  std::filesystem::path path_;
  text_file file_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t line_ = 1;
  std::size_t token_line_ = 1;
  bool unterminated_ = false;
};

}  // namespace afesim
