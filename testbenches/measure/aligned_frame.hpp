#pragma once

#include <optional>

#include "testbenches/measure/pin_frames.hpp"

namespace afesim {

/// What logic had to work from, where the clock is not locked to the pixels. The logic sees each
/// sync at one clock edge or the next, so each of its rows may lie a column to either side.
struct aligned_frame {
  aligned_frame(const pin_frames& kept, const frame_buffer& logic);
  aligned_frame(const aligned_frame&) = delete;
  aligned_frame& operator=(const aligned_frame&) = delete;

  picture reference;  ///< what a perfect converter took at those instants
  pin_frames pins;    ///< one frame, with the chip's words in the logic's columns
  std::optional<unsigned>
      early_row;  ///< the first that the logic showed, and the chip has not sampled
};

}  // namespace afesim
