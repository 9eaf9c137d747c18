#pragma once

#include <optional>
#include <vector>

#include "testbenches/causes/inquiry.hpp"
#include "testbenches/measure/frame_buffer.hpp"

namespace afesim {

/// A frame as some logic put it out, and what that logic had to work from.
struct logic_case {
  const frame_buffer& shown;
  std::vector<const frame_buffer*> sources;  ///< it was one of these
  unsigned slack_lsb = 0;                    ///< by which they may differ from the chip's words
  bool is_ours =
      false;  ///< a built-in board's: it is wired right, and counts from the sync's start
};

/// Tries shifts, crossed and stuck wires, and a capture edge among the changing bits. If one of
/// them gives the frame that was shown, returns how many pixels that may push out of it.
std::optional<std::size_t> examine_capture_logic(inquiry& search, const logic_case& logic);

}  // namespace afesim
