#pragma once

#include <optional>

#include "afesim/hdl.h"

namespace afesim::hdl {

/// Finds each pixel's place in a stream of any of the three forms: DE with syncs, AXI4-Stream
/// video, or counters.
class pixel_stream {
 public:
  struct place {
    unsigned line, column;  ///< the line counts within its field, unless counters gave it
    bool is_counted;        ///< by the stream itself

    bool is_first() const { return line == 0 && column == 0; }
  };

  /// Takes one clock. There is no place without a pixel, or before the first frame begins.
  std::optional<place> take(unsigned controls, unsigned line, unsigned pixel) {
    const unsigned moved = controls ^ last_controls_.value_or(controls);
    last_controls_ = controls;
    if ((controls & AFESIM_VALID) != 0) return place{line, pixel, true};

    // With HSYNC to end the lines, DE may have gaps.
    has_hsync_ |= (moved & AFESIM_HSYNC) != 0;
    if (has_hsync_ ? (moved & AFESIM_HSYNC) != 0 : (moved & ~controls & AFESIM_DE) != 0) end_line();
    constexpr unsigned handshake = AFESIM_TVALID | AFESIM_TREADY;
    const bool transfers = (controls & handshake) == handshake;
    // Both edges of VSYNC lie in the blanking, so its polarity does not matter.
    if ((moved & AFESIM_VSYNC) != 0 || (transfers && (controls & AFESIM_TUSER) != 0)) {
      next_ = place{0, 0, false};
    }
    if (!transfers && (controls & AFESIM_DE) == 0) return {};
    const std::optional<place> found = next_;
    if (next_) ++next_->column;
    if (transfers && (controls & AFESIM_TLAST) != 0) end_line();
    return found;
  }

 private:
  void end_line() {
    if (next_ && next_->column != 0) next_ = place{next_->line + 1, 0, false};
  }

  std::optional<unsigned> last_controls_;
  std::optional<place> next_;
  bool has_hsync_ = false;
};

}  // namespace afesim::hdl
