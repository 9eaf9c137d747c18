#include "afesim/scoreboard.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include <fmt/core.h>
#include <systemc>

#include "models/core/batch.hpp"
#include "models/core/quantity_text.hpp"

namespace afesim {

namespace {

unsigned largest_difference(const std::uint16_t* a, const std::uint16_t* b, std::size_t count) {
  return vectorised(count, [=] {
    std::uint16_t largest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint16_t x = a[i], y = b[i];
      largest = std::max(largest, static_cast<std::uint16_t>(std::max(x, y) - std::min(x, y)));
    }
    return largest;
  });
}

/// Sets some flags, and returns how many were clear.
std::size_t mark(std::uint8_t* flags, std::size_t count) {
  return vectorised(count, [=] {
    unsigned already = 0;
    for (std::size_t i = 0; i < count; ++i) already += std::exchange(flags[i], 1);
    return count - already;
  });
}

}  // namespace

scoreboard::scoreboard(picture expected, unsigned tolerance_lsb)
    : expected_(std::move(expected)),
      captured_(expected_.width, expected_.height, expected_.planes, expected_.top_code),
      tolerance_lsb_(tolerance_lsb),
      seen_(std::size_t{expected_.width} * expected_.height) {}

void scoreboard::record(unsigned line, unsigned pixel, const std::uint16_t* codes) {
  record_at(line, pixel, codes, sc_core::sc_time_stamp().value());
}

void scoreboard::record_words(unsigned line, unsigned first_pixel, unsigned step,
                              const std::uint32_t* words, const std::uint64_t* times,
                              std::size_t count) {
  const auto byte = [](std::uint32_t word, unsigned plane) {
    return static_cast<std::uint16_t>(word >> 8 * plane & 0xff);
  };
  const unsigned planes = expected_.planes;
  if (count != 0 && step != 0 && (planes == 1 || planes == 3) && line < expected_.height &&
      first_pixel + (count - 1) * step < expected_.width) {
    std::uint16_t* const stored = captured_.pixel(first_pixel, line);
    const std::uint16_t* const wanted = expected_.pixel(first_pixel, line);
    std::uint8_t* const seen = &seen_[std::size_t{line} * expected_.width + first_pixel];
    unsigned error_lsb = 0;
    if (step == 1) {
      if (planes == 1) {
        for_each_sample(count,
                        [=](std::size_t i) { stored[i] = static_cast<std::uint16_t>(words[i]); });
      } else {
        for_each_sample(count, [=](std::size_t i) {
          for (unsigned plane = 0; plane < 3; ++plane)
            stored[3 * i + plane] = byte(words[i], plane);
        });
      }
      error_lsb = largest_difference(stored, wanted, planes * count);
      seen_count_ += mark(seen, count);
    } else if (planes == 3) {
      std::size_t added = 0;
      for (std::size_t i = 0, pixel = 0; i < count; ++i, pixel += step) {
        for (unsigned plane = 0; plane < 3; ++plane) {
          const std::uint16_t code = stored[3 * pixel + plane] = byte(words[i], plane);
          error_lsb = std::max(error_lsb,
                               static_cast<unsigned>(std::abs(code - wanted[3 * pixel + plane])));
        }
        added += std::exchange(seen[pixel], 1) ^ 1U;
      }
      seen_count_ += added;
    }
    max_error_lsb_ = std::max(max_error_lsb_, error_lsb);
    // Only the first mismatch needs a closer look.
    if ((step == 1 || planes == 3) && (error_lsb <= tolerance_lsb_ || first_mismatch_)) return;
  }
  for (std::size_t i = 0; i < count; ++i, first_pixel += step) {
    std::array codes{byte(words[i], 0), byte(words[i], 1), byte(words[i], 2)};
    if (expected_.planes == 1) codes[0] = static_cast<std::uint16_t>(words[i]);
    record_at(line, first_pixel, codes.data(), times[i]);
  }
}

void scoreboard::record_at(unsigned line, unsigned pixel, const std::uint16_t* codes,
                           std::uint64_t time) {
  if (line >= expected_.height || pixel >= expected_.width) return;
  if (std::exchange(seen_[std::size_t{line} * expected_.width + pixel], 1) == 0) ++seen_count_;

  const std::uint16_t* wanted = expected_.pixel(pixel, line);
  std::uint16_t* stored = captured_.pixel(pixel, line);
  for (unsigned plane = 0; plane < expected_.planes; ++plane) {
    stored[plane] = codes[plane];
    const auto error_lsb = static_cast<unsigned>(std::abs(codes[plane] - wanted[plane]));
    max_error_lsb_ = std::max(max_error_lsb_, error_lsb);
    if (error_lsb > tolerance_lsb_ && !first_mismatch_) {
      first_mismatch_ = {line,         pixel,
                         plane,        wanted[plane],
                         codes[plane], sc_core::sc_time::from_value(time).to_seconds()};
    }
  }
}

void scoreboard::next_frame() {
  std::fill(seen_.begin(), seen_.end(), 0);
  seen_count_ = 0;
}

const picture& scoreboard::captured() const {
  // Wiping only what a frame left out spares a pass over the whole picture.
  for (std::size_t pixel = 0; missing_pixels() != 0 && pixel < seen_.size(); ++pixel) {
    if (seen_[pixel] == 0)
      std::fill_n(&captured_.codes[pixel * captured_.planes], captured_.planes, 0);
  }
  return captured_;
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
