#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "afesim/scoreboard.hpp"

#include "models/core/timebase.hpp"

namespace afesim {

/// Holds one frame until it is whole, and can be scored. A pixel is a word as scoreboard takes it.
class frame_buffer {
 public:
  // Flags beside a word's codes.
  static constexpr std::uint32_t missing = 1U << 31;
  static constexpr std::uint32_t repeats_chroma = 1U << 30;  ///< planes 1 and 2 were not sampled

  /// The picture must outlive this.
  explicit frame_buffer(const picture& expected);

  void clear();

  const picture& expected() const { return *expected_; }
  bool holds(unsigned row, unsigned column) const {
    return row < expected_->height && column < expected_->width;
  }
  std::size_t pixels() const { return stored_; }
  bool is_full() const { return stored_ == words_.size(); }

  /// Returns false if the pixel was there already.
  bool store(unsigned row, unsigned column, std::uint32_t word, ticks time) {
    if (row_times_[row] == never) row_times_[row] = time;
    const std::size_t index = std::size_t{row} * expected_->width + column;
    delays_[index] = static_cast<float>(static_cast<std::int64_t>(time - row_times_[row]));
    const bool is_new = std::exchange(words_[index], word) == missing;
    stored_ += is_new ? 1 : 0;
    return is_new;
  }

  const std::uint32_t* words(unsigned row) const {
    return &words_[std::size_t{row} * expected_->width];
  }
  /// When the row's first pixel came, or `never`.
  ticks time_of(unsigned row) const { return row_times_[row]; }
  ticks time_of(unsigned row, unsigned column) const {
    const float delay = delays_[std::size_t{row} * expected_->width + column];
    return row_times_[row] + static_cast<ticks>(static_cast<std::int64_t>(delay));
  }
  unsigned code_in(std::uint32_t word, unsigned plane) const {
    return word >> 8 * plane & (expected_->planes == 1 ? 0xffff : 0xff);
  }

  /// Takes over the pixels that the other has, in the rows that began at `since` or later.
  void overlay(const frame_buffer& other, ticks since);

  /// Missing pixels are 0.
  picture codes() const;

  /// Planes 1 and 2 are judged only where the chip sampled them, every `chroma_step` pixels.
  void score(scoreboard& board, unsigned chroma_step) const;

 private:
  unsigned chroma_phase(const picture& wanted, unsigned row, unsigned step) const;

  const picture* expected_;
  std::vector<std::uint32_t> words_;
  std::vector<ticks> row_times_;
  std::vector<float> delays_;  // in ticks, from the row's time
  std::size_t stored_ = 0;
};

}  // namespace afesim
