#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"
#include "stimuli/util/text_file.hpp"

namespace afesim {

/// Splits a text file into words or lines, and counts the lines. A returned view is valid until the
/// next call.
class token_stream {
 public:
  /// What the text is to its file.
  enum class origin { whole, head, conversion };

  explicit token_stream(const std::filesystem::path& file) : path_(file), file_(file) {}
  token_stream(std::filesystem::path file, byte_file bytes, origin kind = origin::whole)
      : path_(std::move(file)), file_(std::move(bytes)), origin_(kind) {}

  /// True if another stream on path() gives the same text.
  bool can_be_read_again() const {
    return origin_ == origin::whole && std::filesystem::is_regular_file(path_);
  }

  /// Returns the buffered text without consuming it.
  std::string_view peek() {
    if (begin_ == buffer_.size()) refill();
    return std::string_view(buffer_).substr(begin_);
  }

  /// Empty at the end of the file.
  std::string_view next_word() {
    for (;; ++begin_) {
      if (begin_ == buffer_.size() && !refill()) return {};
      if (!is_blank(buffer_[begin_])) return take_until(is_blank, "word");
      if (buffer_[begin_] == '\n') ++line_;
    }
  }

  /// The next line that is not blank, or the rest of the current one.
  std::optional<std::string_view> next_line() {
    while (begin_ < buffer_.size() || refill()) {
      if (buffer_[begin_] == '\n') {
        ++begin_;
        ++line_;
      } else if (const auto line = take_until(is_line_end, "line"); !trimmed(line).empty()) {
        return line;
      }
    }
    return {};
  }

  const std::filesystem::path& path() const { return path_; }
  /// The line that held the last token.
  std::size_t line_number() const { return token_line_; }
  /// True if the last token ran into the end of the file, and so may be cut short.
  bool last_was_unterminated() const { return unterminated_; }

  /// Throws an input_error that names the file and the line.
  [[noreturn]] void refuse(const std::string& cause) const { refuse_at(token_line_, cause); }
  [[noreturn]] void refuse_at(std::size_t line, const std::string& cause) const {
    if (origin_ == origin::conversion) throw input_error(path_.string() + ": " + cause);
    throw input_error(fmt::format("{}:{}: {}", path_.string(), line, cause));
  }
  [[noreturn]] void truncated(const std::string& where) const {
    refuse("the file is truncated: it ends " + where);
  }

 private:
  static constexpr auto is_blank = [](char c) { return c == ' ' || c == '\n' || c == '\t'; };
  static constexpr auto is_line_end = [](char c) { return c == '\n'; };

  bool refill() {
    buffer_.erase(0, begin_);
    begin_ = 0;
    if (file_.read_into(buffer_)) return true;
    if (!file_.error().empty()) refuse_at(line_, file_.error());
    return false;
  }

  template <class IsEnd>

  std::string_view take_until(IsEnd is_end, const char* what) {
    token_line_ = line_;
    std::size_t length = 0;
    do {
      while (begin_ + length < buffer_.size() && !is_end(buffer_[begin_ + length])) ++length;
      if (length > limits::token_bytes) {
        refuse(fmt::format("a {} is longer than the limit of {} MiB; is it the right file?", what,
                           limits::token_bytes / limits::mib));
      }
    } while (begin_ + length == buffer_.size() && refill());
    unterminated_ = begin_ + length == buffer_.size();
    begin_ += length;
    return {buffer_.data() + begin_ - length, length};
  }

  std::filesystem::path path_;
  text_file file_;
  origin origin_ = origin::whole;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t line_ = 1;
  std::size_t token_line_ = 1;
  bool unterminated_ = false;
};

}  // namespace afesim
