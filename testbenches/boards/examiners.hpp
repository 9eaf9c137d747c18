#pragma once

// Each family's part of the search for causes, and the errors that its corners explain.

#include <vector>

#include "afesim/tda8752.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"
#include "afesim/tv_source.hpp"

#include "testbenches/causes/inquiry.hpp"
#include "testbenches/causes/video_inputs.hpp"

namespace afesim::tda8752 {

/// The first chip's PLL makes the clock. `played` is null if the inquiry has no picture.
void examine(inquiry& search, const std::vector<const chip*>& chips, const played_video* played);
inline void examine(inquiry& search, const chip& device) {
  examine(search, {&device}, nullptr);
}

/// The corner's errors at their largest, all on one white pixel. Jitter is not among them: what it
/// does depends on the board's filter and phase.
double corner_error_lsb(const parameters& given, const channel_settings& codes,
                        const video_timing& mode, double edge_s);

}  // namespace afesim::tda8752

namespace afesim::tlc5733a {

/// `source` is null if the inquiry has no picture.
void examine(inquiry& search, const chip& device, const tv_source* source = nullptr,
             bool runs_free = false);

/// The corner's errors at their largest, all on one pixel. With a clock that runs free, that
/// is on an edge of the video, which takes `edge_s`.
double corner_error_lsb(const parameters& given, double line_s, bool runs_free, double edge_s);

}  // namespace afesim::tlc5733a

namespace afesim::tda8784 {

void examine(inquiry& search, const chip& device);
/// The same. CLPOB lasts `pulse_s` of each line.
double corner_error_lsb(const parameters& given, unsigned gain_code, double pulse_s, double line_s);

}  // namespace afesim::tda8784
