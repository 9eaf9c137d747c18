#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "afesim/scoreboard.hpp"

#include "models/core/timebase.hpp"

namespace afesim::hdl {

/// Holds one frame of a pixel stream until it is whole, and can be scored.
class frame_buffer {
 public:
  explicit frame_buffer(const picture& expected)
      : expected_(expected),
        codes_(expected),
        times_(std::size_t{expected.width} * expected.height) {
    clear();
  }

  void clear() {
    std::fill(codes_.codes.begin(), codes_.codes.end(), 0);
    std::fill(times_.begin(), times_.end(), never);
    stored_ = 0;
  }
  bool holds(unsigned row, unsigned column) const {
    return row < codes_.height && column < codes_.width;
  }
  bool is_full() const { return stored_ == times_.size(); }
  const picture& codes() const { return codes_; }

  /// With three planes, the first is in the highest of three bytes.
  void store(unsigned row, unsigned column, std::uint32_t data, ticks time) {
    std::uint16_t* code = codes_.pixel(column, row);
    for (unsigned plane = codes_.planes; plane-- > 0; data >>= 8) {
      code[plane] = static_cast<std::uint16_t>(data & codes_.top_code);
    }
    if (std::exchange(times_[std::size_t{row} * codes_.width + column], time) == never) ++stored_;
  }

  /// Planes 1 and 2 are judged only where the chip sampled them, every `chroma_step` pixels.
  void score(scoreboard& board, unsigned chroma_step) const {
    board.next_frame();
    for (unsigned row = 0; row < codes_.height; ++row) {
      const unsigned phase = chroma_step == 1 ? 0 : chroma_phase(row, chroma_step);
      for (unsigned column = 0; column < codes_.width; ++column) {
        const ticks& time = times_[std::size_t{row} * codes_.width + column];
        if (time == never) continue;
        const std::uint16_t* code = codes_.pixel(column, row);
        const std::uint16_t* chroma =
            column % chroma_step == phase ? code : expected_.pixel(column, row);
        const std::uint32_t word =
            code[0] + (codes_.planes == 1 ? 0 : (chroma[1] + chroma[2] * 256U) * 256);
        board.record_words(row, column, 1, &word, &time, 1);
      }
    }
  }

 private:
  /// The board's INIT decides which columns those are, so this takes the ones that fit best.
  unsigned chroma_phase(unsigned row, unsigned step) const {
    std::vector<int> errors(step);
    for (unsigned column = 0; column < codes_.width; ++column) {
      for (const unsigned plane : {1U, 2U}) {
        errors[column % step] +=
            std::abs(codes_.pixel(column, row)[plane] - expected_.pixel(column, row)[plane]);
      }
    }
    return static_cast<unsigned>(std::min_element(errors.begin(), errors.end()) - errors.begin());
  }

  const picture& expected_;
  picture codes_;
  std::vector<ticks> times_;
  std::size_t stored_ = 0;
};

}  // namespace afesim::hdl
