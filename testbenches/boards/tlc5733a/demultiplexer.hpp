#pragma once

#include <array>
#include <cstdint>

#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

/// Undoes the chip's formats from the words on its buses. The flags alone tell it the phase.
class demultiplexer {
 public:
  /// Samples that share their U and V, which were taken with the first Y.
  struct group {
    unsigned size = 0;
    std::array<std::uint16_t, 4> y{};
    std::uint16_t u = 0;
    std::uint16_t v = 0;
  };

  explicit demultiplexer(format layout) : layout_(layout) {}

  format layout() const { return layout_; }
  unsigned group_size() const {
    return layout_ == format::yuv444 ? 1 : (layout_ == format::yuv422 ? 2 : 4);
  }

  /// The group that this clock's words complete, or null.
  const group* take(unsigned ad, unsigned bd, unsigned cd) {
    const unsigned whole = group_size();
    if (whole == 1 || (cd & first_flag) != 0) {
      group_ = {};
    } else if (group_.size == 0 || group_.size == whole) {
      return nullptr;
    }
    group_.y[group_.size++] = static_cast<std::uint16_t>(ad);
    if (layout_ == format::yuv411) {
      group_.u = static_cast<std::uint16_t>(group_.u * 4U + (bd >> 6));
      group_.v = static_cast<std::uint16_t>(group_.v * 4U + (bd >> 4 & 3));
    } else {
      (group_.size == 1 ? group_.u : group_.v) = static_cast<std::uint16_t>(bd);
      if (whole == 1) group_.v = static_cast<std::uint16_t>(cd);
    }
    return group_.size == whole && (whole == 1 || (cd & last_flag) != 0) ? &group_ : nullptr;
  }

 private:
  format layout_;
  group group_;
};

}  // namespace afesim::tlc5733a
