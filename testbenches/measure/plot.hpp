#pragma once

#include <string>
#include <vector>

#include "testbenches/measure/analysis.hpp"

namespace afesim {

struct plot {
  /// A shaded stretch of the x axis, or a line if it has no width.
  struct band {
    double from, to;
    std::string label;
    bool is_at_fault = false;
  };

  std::string title, x_label, y_label;
  series points;
  std::vector<band> bands = {};
};

}  // namespace afesim
