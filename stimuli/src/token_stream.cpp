#include "stimuli/src/token_stream.hpp"

#include <cerrno>
#include <cstring>

#include <fmt/core.h>
#include <zlib.h>

#include "afesim/error.hpp"

namespace afesim {

namespace {

constexpr std::size_t buffer_bytes = 2 << 20;  // also the longest word

bool is_blank(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

}  // namespace

token_stream::token_stream(const std::filesystem::path& file)
    : name_(file.string()), stream_(gzopen(file.c_str(), "rb")), buffer_(buffer_bytes) {
  if (stream_ == nullptr) {
    throw input_error(
        fmt::format("{}: cannot read it: {}; check the path", name_, std::strerror(errno)));
  }
  try {
    read_byte_order_mark();
  } catch (const input_error&) {
    gzclose(stream_);
    throw;
  }
}

token_stream::~token_stream() {
  gzclose(stream_);
}

void token_stream::read_byte_order_mark() {
  refill();
  const std::string_view start(buffer_.data(), end_);
  if (start.substr(0, 3) == "\xef\xbb\xbf") begin_ = 3;
  if (start.substr(0, 2) == "\xff\xfe" || start.substr(0, 2) == "\xfe\xff") {
    refuse("the file is UTF-16; save it as ASCII or UTF-8");
  }
}

bool token_stream::refill() {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  if (end_ == buffer_.size()) refuse("a word is longer than 2 MiB; is this a text file?");
  const int count = gzread(stream_, &buffer_[end_], static_cast<unsigned>(buffer_.size() - end_));
  if (count > 0) {
    end_ += static_cast<std::size_t>(count);
    return true;
  }
  int status = Z_OK;
  gzerror(stream_, &status);
  if (status == Z_OK) return false;
  word_line_ = line_;
  refuse(status == Z_ERRNO ? std::string("cannot read it: ") + std::strerror(errno)
                           : "the gzip data is truncated or damaged here");
}

std::string_view token_stream::next() {
  for (;; ++begin_) {
    if (begin_ == end_ && !refill()) return {};
    if (!is_blank(buffer_[begin_])) break;
    const bool lone_return =
        buffer_[begin_] == '\r' && begin_ + 1 < end_ && buffer_[begin_ + 1] != '\n';
    if (buffer_[begin_] == '\n' || lone_return) ++line_;
  }
  word_line_ = line_;
  std::size_t length = 0;
  do {
    while (begin_ + length < end_ && !is_blank(buffer_[begin_ + length])) ++length;
  } while (begin_ + length == end_ && refill());
  unterminated_ = begin_ + length == end_;
  begin_ += length;
  return {buffer_.data() + begin_ - length, length};
}

void token_stream::refuse(const std::string& cause) const {
  throw input_error(fmt::format("{}:{}: {}", name_, word_line_, cause));
}

}  // namespace afesim
