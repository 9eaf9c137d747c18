#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "afesim/hdl.h"

namespace afesim {

/// What a rising edge of a pixel stream's clock takes.
struct stream_beat {
  unsigned controls = 0;   ///< the bits of afesim_control
  std::uint32_t data = 0;  ///< with three planes, the first is in the highest of three bytes
  unsigned line = 0, pixel = 0;
  std::optional<std::uint32_t> next_data = {};  ///< in a stream of two pixels a clock

  unsigned pixels() const { return next_data ? 2 : 1; }
  bool has(unsigned bits) const { return (controls & bits) == bits; }
};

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
  std::optional<place> take(const stream_beat& beat) {
    const unsigned moved = beat.controls ^ last_controls_.value_or(beat.controls);
    last_controls_ = beat.controls;
    if (beat.has(AFESIM_VALID)) return place{beat.line, beat.pixel, true};

    // With HSYNC to end the lines, DE may have gaps.
    has_hsync_ |= (moved & AFESIM_HSYNC) != 0;
    if ((has_hsync_ ? moved & AFESIM_HSYNC : moved & ~beat.controls & AFESIM_DE) != 0) end_line();

    const bool transfers = beat.has(AFESIM_TVALID | AFESIM_TREADY);
    // Both edges of VSYNC lie in the blanking, so its polarity does not matter.
    if ((moved & AFESIM_VSYNC) != 0 || (transfers && beat.has(AFESIM_TUSER))) {
      next_ = place{0, 0, false};
    }
    if (!transfers && !beat.has(AFESIM_DE)) return {};
    const std::optional<place> found = next_;
    if (next_) next_->column += beat.pixels();
    if (transfers && beat.has(AFESIM_TLAST)) end_line();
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

/// The handshake's rules, from ARM's AMBA AXI-Stream Protocol Specification (IHI 0051).
class handshake_check {
 public:
  /// Takes one clock, and returns the rule that it breaks, or null.
  const char* take(const stream_beat& beat) {
    const stream_beat before = std::exchange(last_, beat);
    if (beat.has(AFESIM_TVALID) && !beat.has(AFESIM_TREADY)) has_waited_ = true;
    if (!before.has(AFESIM_TVALID)) return nullptr;
    if (before.has(AFESIM_TREADY)) {
      if (!beat.has(AFESIM_TREADY)) ++stalls_;
      return nullptr;
    }
    if (!beat.has(AFESIM_TVALID)) return "`tvalid` fell before `tready` had taken the pixel";
    if (beat.data == before.data && beat.next_data == before.next_data &&
        ((beat.controls ^ before.controls) & (AFESIM_TUSER | AFESIM_TLAST)) == 0) {
      return nullptr;
    }
    return "`tdata`, `tuser` or `tlast` changed before `tready` had taken the pixel";
  }

  /// True if `tvalid` has kept low through more stalls than chance explains.
  bool waits_for_ready() const { return !has_waited_ && stalls_ > 1000; }

 private:
  stream_beat last_;
  std::uint64_t stalls_ = 0;  // that began right after a transfer
  bool has_waited_ = false;
};

}  // namespace afesim
