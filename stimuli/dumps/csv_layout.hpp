#pragma once

// Works out from a table's first lines where its samples are, and what they mean.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "stimuli/dumps/csv_notes.hpp"
#include "stimuli/dumps/token_stream.hpp"

namespace afesim::csv {

struct line {
  std::size_t number;
  std::string text;
};

struct column {
  std::size_t place;  ///< among the row's cells
  std::string title;  ///< as written; empty if it has none
  heading meaning{""};
};

struct layout {
  char separator = ',';
  std::size_t first_sample = 0;  ///< among the lines
  std::size_t width = 0;         ///< no row has a cell beyond
  std::vector<column> columns;   ///< that hold numbers
  std::vector<column> skipped;   ///< that have a heading, but no numbers
  notes stated;
};

// These throw input_error, through `file`, where the lines are no table or can be read in two ways.
char find_separator(const std::vector<line>& head, const token_stream& file);
layout find_layout(const std::vector<line>& head, const token_stream& file);

}  // namespace afesim::csv
