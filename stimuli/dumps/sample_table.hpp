#pragma once

#include <string>
#include <vector>

namespace afesim {

/// Signals that were sampled together, by an instrument or a circuit simulator.
struct sample_table {
  struct column {
    std::string name;
    std::vector<std::string> other_names;  ///< "column2" or the like, then the full heading
    std::string unit;                      ///< "V", "A" or "s"; empty if the file does not say
    bool is_logic = false;                 ///< it has no unit, and holds only 0 and 1
    std::vector<double> values;            ///< finite, one for each time
  };

  std::vector<double> times_s;  ///< at least one; never decreasing; may start below zero
  std::vector<column> columns;
  std::string time_base;             ///< where the times came from, in words
  std::vector<std::string> skipped;  ///< the headings of columns without numbers
};

}  // namespace afesim
