#include "stimuli/util/byte_file.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include <zlib.h>

#include "stimuli/util/files.hpp"

namespace afesim {

byte_file::byte_file() : stream_(nullptr, gzclose), has_ended_(true) {}

byte_file::byte_file(const std::filesystem::path& file)
    : stream_(gzopen(file.c_str(), "rb"), gzclose) {
  if (!stream_) throw unreadable(file);
}

byte_file::byte_file(int descriptor, std::function<std::string()> at_end)
    : stream_(gzdopen(descriptor, "rb"), gzclose), at_end_(std::move(at_end)) {
  if (!stream_) throw std::bad_alloc();
}

byte_file byte_file::holding(std::string bytes) {
  byte_file file;
  file.buffer_ = std::move(bytes);
  return file;
}

bool byte_file::is_gzipped() const {
  return stream_ && gzdirect(stream_.get()) == 0;
}

std::string_view byte_file::peek(std::size_t count) {
  constexpr unsigned block_bytes = 1 << 16;
  while (buffer_.size() - begin_ < count && !has_ended_) {
    buffer_.erase(0, std::exchange(begin_, 0));
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + block_bytes);
    const int got = gzread(stream_.get(), &buffer_[kept], block_bytes);
    buffer_.resize(kept + static_cast<std::size_t>(std::max(got, 0)));
    if (got > 0) continue;
    has_ended_ = true;
    int status = Z_OK;
    gzerror(stream_.get(), &status);
    if (at_end_) error_ = at_end_();
    if (status == Z_OK) continue;
    error_ = status == Z_ERRNO ? "cannot read it: " + std::generic_category().message(errno)
                               : "the gzip data is truncated or damaged here";
  }
  return std::string_view(buffer_).substr(begin_, count);
}

std::string_view byte_file::take(std::size_t count) {
  const std::string_view bytes = peek(count);
  begin_ += bytes.size();
  return bytes;
}

}  // namespace afesim
