#include "afesim/scoreboard.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include <fmt/core.h>
#include <systemc>

#include "models/blocks/quantity_text.hpp"

namespace afesim {

scoreboard::scoreboard(picture expected, unsigned tolerance_lsb)
    : expected_(std::move(expected)),
      captured_(expected_.width, expected_.height, expected_.planes, expected_.top_code),
      tolerance_lsb_(tolerance_lsb),
      seen_(std::size_t{expected_.width} * expected_.height) {}

void scoreboard::record(unsigned line, unsigned pixel, const std::uint16_t* codes) {
  if (line >= expected_.height || pixel >= expected_.width) return;
  auto seen = seen_[std::size_t{line} * expected_.width + pixel];
  if (!seen) ++seen_count_;
  seen = true;

  const std::uint16_t* wanted = expected_.pixel(pixel, line);
  std::uint16_t* stored = captured_.pixel(pixel, line);
  for (unsigned plane = 0; plane < expected_.planes; ++plane) {
    stored[plane] = codes[plane];
    const auto error_lsb = static_cast<unsigned>(std::abs(codes[plane] - wanted[plane]));
    max_error_lsb_ = std::max(max_error_lsb_, error_lsb);
    if (error_lsb > tolerance_lsb_ && !first_mismatch_) {
      first_mismatch_ = {line,          pixel,        plane,
                         wanted[plane], codes[plane], sc_core::sc_time_stamp().to_seconds()};
    }
  }
}

void scoreboard::next_frame() {
  std::fill(captured_.codes.begin(), captured_.codes.end(), 0);
  std::fill(seen_.begin(), seen_.end(), false);
  seen_count_ = 0;
}

std::string scoreboard::verdict() const {
  std::string text = fmt::format("largest error {} LSB", max_error_lsb_);
  if (const auto& first = first_mismatch_) {
    text +=
        fmt::format("; first above {} at line {}, pixel {}, plane {}: got {}, expected {}, at {}",
                    tolerance_lsb_, first->line, first->pixel, first->plane, first->captured,
                    first->expected, quantity_text(first->time_s, "s", 9));
  }
  if (missing_pixels() != 0) text += fmt::format("; {} pixels never captured", missing_pixels());
  return text;
}

}  // namespace afesim
