#pragma once

// A clock that is not locked to the pixels samples their edges too. Its picture is held against
// what a perfect converter with the chip's bandwidth takes at the same instants.

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "afesim/tv_source.hpp"

#include "models/tlc5733a/datasheet.hpp"
#include "stimuli/sources/video_output.hpp"

namespace afesim::tlc5733a {

/// Beyond this, a clock slips by a twentieth of a pixel in a frame.
inline constexpr double locked_tolerance = 1e-7;

/// Y, U and V, from the low byte up.
inline std::uint32_t perfect_word(const tv_source& source, double time_s) {
  std::uint32_t word = 0;
  for (const waveform_signal* plane : {&source.v, &source.u, &source.y}) {
    const double code =
        static_cast<const video_output&>(plane->wave()).code_at(time_s, input_tau_s);
    word = word << 8 | static_cast<std::uint32_t>(std::lround(std::clamp(code, 0.0, 255.0)));
  }
  return word;
}

}  // namespace afesim::tlc5733a
