#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "testbenches/measure/frame_buffer.hpp"

namespace afesim {

/// The last few frames as a chip put them on its pins. Each word is where its sample was taken.
class pin_frames {
 public:
  struct mean_code {
    float sum = 0, count = 0;

    void add(std::uint32_t code) { sum += static_cast<float>(code), ++count; }
  };
  struct frame {
    std::int64_t number;
    ticks start;
    frame_buffer pixels;
    std::vector<bool> slips;  ///< for each row: a pixel was sampled twice, or not at all
    // Where the clock is not locked to the pixels:
    std::vector<mean_code> porches;           ///< for each row, of plane 0
    std::vector<std::uint32_t> perfect = {};  ///< the words that a perfect converter took

    void set_perfect(unsigned row, unsigned column, std::uint32_t word) {
      const picture& shape = pixels.expected();
      if (perfect.empty())
        perfect.resize(std::size_t{shape.width} * shape.height, frame_buffer::missing);
      perfect[std::size_t{row} * shape.width + column] = word;
    }
  };

  /// How the logic behind the pins has treated a frame.
  struct comparison {
    frame_buffer at_pins;  ///< the rows that the logic had to work from
    bool slips = false;
    unsigned error_lsb = 0;  ///< of the logic's picture against those
    std::optional<scoreboard::mismatch> first = {};
    std::size_t lost_pixels = 0;
    bool awaits_rows = false;                ///< that the chip has yet to sample in this frame
    std::optional<unsigned> early_row = {};  ///< the first of those that the logic has shown
  };

  /// With two `passes`, a frame's even and odd columns are sampled in turn.
  pin_frames(const picture& expected, unsigned passes) : expected_(expected), passes_(passes) {}

  void keep(std::size_t count) { kept_ = count; }

  /// Numbers must not fall. A new one opens a frame.
  frame& numbered(std::int64_t number, ticks time);

  /// The newest first.
  const std::deque<frame>& frames() const { return frames_; }

  /// Logic may delay a row by frames, so each is held against the kept one that it is most like.
  /// One from before `settled` counts only if it is the same.
  comparison compare(const frame_buffer& logic, ticks settled) const;

 private:
  const frame* origin_of(const frame_buffer& logic, ticks settled, unsigned row, unsigned pass,
                         ticks latest) const;
  void compare_row(const frame_buffer& logic, ticks settled, unsigned row, unsigned pass,
                   comparison& result) const;

  const picture& expected_;
  unsigned passes_;
  std::size_t kept_ = 1;
  std::deque<frame> frames_;
};

}  // namespace afesim
