#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "afesim/options.hpp"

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

/// One row of a data sheet, and what afesim does about it.
struct characteristic {
  enum class treatment {
    measure,  ///< by the lab
    compare,  ///< the same, but the model is known not to reproduce the typical figure
    check,    ///< a limit on the user, which the model reports
    omit
  };

  std::string symbol, parameter, conditions;
  std::string min, typ, max;  ///< as printed; empty for none
  std::string unit;
  treatment how = treatment::omit;
  std::string subject;    ///< the reading's name, or the check's
  std::string tolerance;  ///< around the typical figure: "25%", or a number in the row's unit
  std::string note;

  bool is_measured() const { return how == treatment::measure || how == treatment::compare; }
  /// To three digits, or to the data sheet's last if that is finer. This is what is judged.
  std::string text_of(double reading) const;
  std::string text_of(const std::optional<spread>& readings) const;
  verdict judge(const std::optional<spread>& readings, corner_mode corner) const;
};

struct data_sheet {
  std::string source;
  std::vector<characteristic> rows;
};

/// The number in a cell like "-63.5" or "±0.5".
std::optional<double> number_in(const std::string& cell);

/// Reads a table with a row on each line:
///
///     parts | symbol | parameter | conditions | min | typ | max | unit | treatment | note
///
/// It keeps the rows whose `parts` is empty or has the letter `part`. A treatment is "measure" or
/// "compare" with a reading and a tolerance, "check" with a rule, or "omit" with a stock reason.
std::vector<characteristic> read_characteristics(std::string_view table, char part = ' ');

}  // namespace afesim
