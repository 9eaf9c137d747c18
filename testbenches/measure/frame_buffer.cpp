#include "testbenches/measure/frame_buffer.hpp"

#include <cstdlib>

namespace afesim {

frame_buffer::frame_buffer(const picture& expected)
    : expected_(&expected),
      words_(std::size_t{expected.width} * expected.height, missing),
      row_times_(expected.height, never),
      delays_(words_.size()) {}

void frame_buffer::clear() {
  std::fill(words_.begin(), words_.end(), missing);
  std::fill(row_times_.begin(), row_times_.end(), never);
  stored_ = 0;
}

void frame_buffer::overlay(const frame_buffer& other, ticks since) {
  for (unsigned row = 0; row < expected_->height; ++row) {
    if (other.time_of(row) < since) continue;
    for (unsigned column = 0; column < expected_->width; ++column) {
      const std::uint32_t word = other.words(row)[column];
      if (word != missing) store(row, column, word, other.time_of(row, column));
    }
  }
}

picture frame_buffer::codes() const {
  picture image(expected_->width, expected_->height, expected_->planes, expected_->top_code);
  auto code = image.codes.begin();
  for (const std::uint32_t word : words_) {
    for (unsigned plane = 0; plane < image.planes; ++plane)
      *code++ = static_cast<std::uint16_t>(code_in(word, plane));
  }
  return image;
}

void frame_buffer::score(scoreboard& board, unsigned chroma_step) const {
  const unsigned width = expected_->width;
  std::vector<std::uint32_t> judged(width);
  std::vector<ticks> times(width);
  board.next_frame();
  for (unsigned row = 0; row < expected_->height; ++row) {
    std::copy_n(words(row), width, judged.begin());
    for (unsigned column = 0; column < width; ++column) times[column] = time_of(row, column);
    const unsigned phase = chroma_step == 1 ? 0 : chroma_phase(board.expected(), row, chroma_step);
    for (unsigned column = 0; chroma_step != 1 && column < width; ++column) {
      if (column % chroma_step == phase || judged[column] == missing) continue;
      const std::uint16_t* wanted = board.expected().pixel(column, row);
      judged[column] = code_in(judged[column], 0) + (wanted[1] + wanted[2] * 256U) * 256;
    }
    for (unsigned first = 0, end = 0; first < width; first = ++end) {
      while (end < width && judged[end] != missing) ++end;
      if (end != first)
        board.record_words(row, first, 1, &judged[first], &times[first], end - first);
    }
  }
}

// The board's INIT decides which columns those are, so this takes the ones that fit best.
unsigned frame_buffer::chroma_phase(const picture& wanted, unsigned row, unsigned step) const {
  std::vector<int> errors(step);
  for (unsigned column = 0; column < expected_->width; ++column) {
    for (const unsigned plane : {1U, 2U}) {
      errors[column % step] += std::abs(static_cast<int>(code_in(words(row)[column], plane)) -
                                        wanted.pixel(column, row)[plane]);
    }
  }
  return static_cast<unsigned>(std::min_element(errors.begin(), errors.end()) - errors.begin());
}

}  // namespace afesim
