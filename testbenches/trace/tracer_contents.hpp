#pragma once

#include <string>
#include <utility>
#include <vector>

#include "afesim/tracer.hpp"

namespace afesim {

/// Access to a tracer's private state, for the program. It is not part of the public API.
struct tracer_contents {
  const tracer& trace;

  /// Writes the part's name into the VCD header, where diagrams look it up for its timing limits.
  void name_part(const std::string& part) const;
  /// Removes the matching signals.
  void drop(const std::vector<std::string>& patterns) const;
  /// Each name, with the signal or port that was added under it.
  std::vector<std::pair<std::string, sc_core::sc_object*>> signals() const;
  /// The interval from the latest start of a window to the end of the recording so far.
  std::pair<double, double> fullest_window_s() const;
};

}  // namespace afesim
