#pragma once

// Takes a few signals and a stretch of time out of a dump, in memory that does not grow with the
// rest of it.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "stimuli/dumps/dump.hpp"
#include "testbenches/diagrams/edge.hpp"
#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// A signal of a dump, or some neighbouring bits of it.
struct pick {
  std::string path;  ///< with the bits' indexes, if they were asked for
  std::size_t channel = 0;
  unsigned first_bit = 0;  ///< from the left
  unsigned width = 1;      ///< 0 for a real
  /// Also read some way before and after the window, as a decoder needs.
  bool with_context = false;
};

/// What a name, a pattern, "R[7]" or "R[7:4]" stands for. Throws input_error, with the near
/// matches, for a name that is unknown, and for one without a `*` that is ambiguous.
std::vector<pick> pick_signals(const std::vector<dump_signal>& signals, const std::string& name);
pick pick_signal(const std::vector<dump_signal>& signals, const std::string& name);

/// When the last of the edges comes, each counted after the one before. Throws input_error.
double find_trigger(dump_reader& dump, const std::vector<edge>& edges);

struct excerpt {
  double from_s = 0;  ///< the window, cut to what the dump spans
  double to_s = 0;
  std::vector<wave> waves;  ///< one for each pick
};

/// Throws input_error if nothing of the window is in the dump.
excerpt read_excerpt(dump_reader& dump, const std::vector<pick>& picks, double from_s, double to_s);

}  // namespace afesim
