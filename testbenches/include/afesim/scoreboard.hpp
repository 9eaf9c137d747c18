#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "afesim/picture.hpp"

namespace afesim {

/// Collects captured pixels, and compares each with the expected picture.
class scoreboard {
 public:
  /// A code whose error is above the tolerance.
  struct mismatch {
    unsigned line = 0;      ///< the picture's row, from 0
    unsigned pixel = 0;     ///< the picture's column, from 0
    unsigned plane = 0;     ///< the colour component, from 0
    unsigned expected = 0;  ///< the picture's code
    unsigned captured = 0;  ///< the recorded code
    double time_s = 0;      ///< the simulation time of the pixel
  };

  /// An error above `tolerance_lsb` is a mismatch.
  explicit scoreboard(picture expected, unsigned tolerance_lsb = 1);

  /// Records one pixel, with a code for each plane. A pixel outside the picture is ignored.
  void record(unsigned line, unsigned pixel, const std::uint16_t* codes);
  /// Records `count` pixels of one line, `step` columns apart, in a line_socket's format. With
  /// three planes a word has a byte for each, plane 0 lowest; with one, the word is the code.
  /// `times` are in units of the time resolution.
  void record_words(unsigned line, unsigned first_pixel, unsigned step, const std::uint32_t* words,
                    const std::uint64_t* times, std::size_t count);
  /// Starts a new frame: every pixel is missing again. Earlier errors are kept.
  void next_frame();

  /// The picture that was given to the constructor.
  const picture& expected() const { return expected_; }
  /// The pixels of this frame. Missing ones are 0.
  const picture& captured() const;
  /// How many pixels of this frame have not been recorded.
  std::size_t missing_pixels() const { return seen_.size() - seen_count_; }
  /// The largest error in any frame.
  unsigned max_error_lsb() const { return max_error_lsb_; }
  /// The first mismatch in any frame, if there was one.
  const std::optional<mismatch>& first_mismatch() const { return first_mismatch_; }

  /// True if this frame is complete, and no frame had a mismatch.
  bool passed() const { return !first_mismatch_ && missing_pixels() == 0; }
  /// A one-line summary: the largest error, the first mismatch and any missing pixels.
  std::string verdict() const;

 private:
  void record_at(unsigned line, unsigned pixel, const std::uint16_t* codes, std::uint64_t time);

  picture expected_;
  mutable picture captured_;
  unsigned tolerance_lsb_;
  std::vector<std::uint8_t> seen_;
  std::size_t seen_count_ = 0;
  unsigned max_error_lsb_ = 0;
  std::optional<mismatch> first_mismatch_;
};

}  // namespace afesim
