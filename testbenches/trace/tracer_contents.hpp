#pragma once

#include <string>
#include <utility>
#include <vector>

#include "afesim/tracer.hpp"

namespace afesim {

/// What the program's reports need to know of a tracer, and its users do not.
struct tracer_contents {
  const tracer& trace;

  /// Puts the part into the file's header, so that a diagram finds its limits.
  void name_part(const std::string& part) const;
  /// Takes the matching signals out again.
  void drop(const std::vector<std::string>& patterns) const;
  /// Each name, with the signal or port that was added under it.
  std::vector<std::pair<std::string, sc_core::sc_object*>> signals() const;
  /// From when to when the most signals have been recorded so far.
  std::pair<double, double> fullest_window_s() const;
};

}  // namespace afesim
