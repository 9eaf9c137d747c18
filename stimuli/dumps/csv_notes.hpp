#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stimuli/dumps/csv_cells.hpp"

namespace afesim::csv {

/// What an instrument says above or beside its samples, as far as it bears on them.
struct notes {
  std::optional<double> interval_s;
  std::optional<double> start_s;
  std::optional<unit> time_unit;
  std::vector<std::string> signal_units;
  std::vector<std::string> signal_names;

  /// Takes "key, value...", "key: value" and "key = value" from anywhere in a row. True if its
  /// first cell is such a note.
  bool take_row(const cells& row);
  /// False for a key that we do not know, or a value that does not suit it.
  bool take(std::string_view key, const cells& values);
};

/// Without the #, ; or % that makes a line a comment.
std::string_view uncommented(std::string_view line);

}  // namespace afesim::csv
