#include "stimuli/dumps/token_stream.hpp"

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

constexpr auto is_blank = [](char c) { return c == ' ' || c == '\n' || c == '\t'; };
constexpr auto is_line_end = [](char c) { return c == '\n'; };

}  // namespace

bool token_stream::refill() {
  buffer_.erase(0, begin_);
  begin_ = 0;
  if (file_.read_into(buffer_)) return true;
  if (!file_.error().empty()) refuse_at(line_, file_.error());
  return false;
}

std::string_view token_stream::peek() {
  if (begin_ == buffer_.size()) refill();
  return std::string_view(buffer_).substr(begin_);
}

template <class IsEnd>
std::string_view token_stream::take_until(IsEnd is_end, const char* what) {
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

std::string_view token_stream::next_word() {
  for (;; ++begin_) {
    if (begin_ == buffer_.size() && !refill()) return {};
    if (!is_blank(buffer_[begin_])) return take_until(is_blank, "word");
    if (buffer_[begin_] == '\n') ++line_;
  }
}

std::optional<std::string_view> token_stream::next_line() {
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

void token_stream::truncated(const std::string& where) const {
  refuse("the file is truncated: it ends " + where);
}

void token_stream::refuse_at(std::size_t line, const std::string& cause) const {
  throw input_error(fmt::format("{}:{}: {}", path_.string(), line, cause));
}

}  // namespace afesim
