#pragma once

#include <optional>
#include <string>

#include "afesim/options.hpp"

#include "models/core/data_sheet.hpp"

namespace afesim {

/// The lowest and highest reading of a quantity, over channels, repeats or parts. NaN spoils both.
struct spread {
  double low = 0;
  double high = 0;

  void include(const spread& more);
};

/// From best to worst.
enum class verdict {
  none,    ///< there is nothing to hold the reading against
  pass,    ///< inside the limits and, in the typical corner, near the typical figure
  miss,    ///< inside the limits, but not near a typical figure that the model is known to miss
  failure  ///< anything else, or no reading
};
const char* name_of(verdict judged);
const char* name_of(corner_mode corner);

/// As the data sheet prints it.
std::string text_of(const cell& figure);
/// "25%", or a number in the row's unit; empty for none.
std::string text_of(const tolerance& within);
/// To three digits, or to the data sheet's last if that is finer. This is what is judged.
std::string reading_text(const sheet_row& row, const std::optional<spread>& readings);
verdict judge_reading(const sheet_row& row, const std::optional<spread>& readings,
                      corner_mode corner);

}  // namespace afesim
