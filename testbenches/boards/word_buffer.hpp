#pragma once

#include <cstdint>
#include <functional>
#include <utility>

#include "testbenches/boards/line_receiver.hpp"

namespace afesim {

/// Gathers the words that capture logic takes from a chip's pins into runs, as a line_receiver
/// gives them.
class word_buffer {
 public:
  explicit word_buffer(std::function<void(const word_run&)> take) : take_(std::move(take)) {}

  /// At the present clock edge.
  void add(std::uint32_t word, unsigned flags) {
    if (flags != flags_ || count_ == batch_size) flush();
    flags_ = flags;
    edges_[count_] = timebase::now();
    words_[count_++] = word;
  }
  /// The same, for a word with an X or Z in it.
  void add_unknown(unsigned flags) {
    flush();
    const ticks now = timebase::now();
    take_({&now, nullptr, 1, flags});
  }
  void flush() {
    if (count_ != 0) take_({edges_.data(), words_.data(), std::exchange(count_, 0), flags_});
  }

 private:
  std::function<void(const word_run&)> take_;
  batch<ticks> edges_{};
  batch<std::uint32_t> words_{};
  std::size_t count_ = 0;
  unsigned flags_ = 0;
};

}  // namespace afesim
