#pragma once

// Reads a few signals over a time window from a dump. Memory use is independent of its size.

#include <cstddef>
#include <string>
#include <vector>

#include "stimuli/dumps/dump.hpp"
#include "testbenches/diagrams/edge.hpp"
#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// A signal of a dump, or a range of its bits.
struct signal_slice {
  std::string path;  ///< with the bits' indexes, if they were asked for
  std::size_t channel = 0;
  unsigned first_bit = 0;  ///< from the left
  unsigned width = 1;      ///< 0 for a real
  /// Also read changes before and after the window, which a decoder needs.
  bool with_context = false;
  bool is_text = false;
};

/// Looks up a name, a pattern, "R[7]" or "R[7:4]". Throws input_error, with suggestions, if nothing
/// matches, or if a name without a `*` is ambiguous.
std::vector<signal_slice> find_slices(const std::vector<dump_signal>& signals,
                                      const std::string& name);
signal_slice find_slice(const std::vector<dump_signal>& signals, const std::string& name);

/// The time of the last edge, where each is searched for after the one before. Throws input_error.
double find_trigger(dump_reader& dump, const std::vector<edge>& edges);

struct excerpt {
  double from_s = 0;  ///< the window, clipped to the dump's span and its last value
  double to_s = 0;
  std::vector<wave> waves;  ///< one for each slice
};

/// Throws input_error if the window lies outside the dump.
excerpt read_excerpt(dump_reader& dump, const std::vector<signal_slice>& slices, double from_s,
                     double to_s);

}  // namespace afesim
