#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "afesim/picture.hpp"

namespace afesim {

/// Collects captured pixels, and holds each against the picture that was played.
class scoreboard {
 public:
  struct mismatch {
    unsigned line = 0;
    unsigned pixel = 0;
    unsigned plane = 0;
    unsigned expected = 0;
    unsigned captured = 0;
    double time_s = 0;
  };

  /// An error above `tolerance_lsb` is a mismatch.
  explicit scoreboard(picture expected, unsigned tolerance_lsb = 1);

  /// Takes one pixel, a code for each plane. A place outside the picture is ignored.
  void record(unsigned line, unsigned pixel, const std::uint16_t* codes);
  /// Takes pixels of one line, `step` apart, as a line socket gives them: a word has a byte for
  /// each of three planes, or is the code of the only one. `times` are in units of the time
  /// resolution.
  void record_words(unsigned line, unsigned first_pixel, unsigned step, const std::uint32_t* words,
                    const std::uint64_t* times, std::size_t count);
  /// Starts a new frame: every pixel is missing again. The errors so far stay counted.
  void next_frame();

  const picture& expected() const { return expected_; }
  /// Missing pixels are 0.
  const picture& captured() const;
  std::size_t missing_pixels() const { return seen_.size() - seen_count_; }
  unsigned max_error_lsb() const { return max_error_lsb_; }
  const std::optional<mismatch>& first_mismatch() const { return first_mismatch_; }

  bool passed() const { return !first_mismatch_ && missing_pixels() == 0; }
  /// One line: the largest error, the first mismatch and any missing pixels.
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
