#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "stimuli/dumps/csv_layout.hpp"

namespace afesim::csv {

/// A column's numbers, in base units.
struct series : column {
  measure of = measure::unknown;
  std::vector<double> values;
  std::size_t first_fall_line = 0;  ///< 0 if they never fall

  /// For a message: "column 'CH1'" or "column 2".
  std::string label() const;
};

/// Reads the samples among `head`, and the rest of the file. There is at least one row. Throws
/// input_error.
std::vector<series> read_rows(const std::vector<line>& head, token_stream& file,
                              const layout& plan);

}  // namespace afesim::csv
