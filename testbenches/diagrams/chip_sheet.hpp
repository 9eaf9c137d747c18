#pragma once

// All that diagrams and reports know about a chip, as tables. The times come from the data
// sheet's rows, and the rest from the chip's board.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "models/core/data_sheet.hpp"
#include "testbenches/diagrams/decoders.hpp"
#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// What a data sheet says about the time between two edges.
struct timing_limit {
  std::string symbol;
  /// The edges that identify this limit, such as "CLP:rise..CLP:fall". If empty, the limit applies
  /// only to a measurement that is labelled with its symbol.
  std::string edges;
  std::optional<double> min_s;
  std::optional<double> max_s = {};
  std::optional<double> typical_s = {};
  /// If set, the limit applies only if most periods of `clock` are shorter than `period_below_s`.
  std::string clock = {};
  double period_below_s = 0;
};

/// A plot in the report, of some probes from power-on until they settle.
struct settling_plot {
  std::string title;
  std::string signals;
  std::string pulse = {};  ///< the pulse that updates the loop; at least a few are drawn
};

/// How the report draws a violation.
struct rule_view {
  std::string rules;  ///< the checks' names, which may contain the wildcard `*`
  std::string signals;
  /// The interval that ends at the violation. It also sets the window.
  std::string interval = {};
  /// Otherwise the window goes back this many changes of the first signal that has any.
  unsigned changes = 8;
  bool shows_bus = false;  ///< adds the decoded buses and the register writes

  bool shows(const std::string& rule) const;
};

struct logged_write {
  double time_s = 0;
  unsigned address = 0;
  unsigned value = 0;
};

struct write_meaning {
  std::string name;
  std::string fields;
};

struct chip_sheet {
  std::vector<timing_limit> limits;  ///< the first match applies
  bool has_i2c = false;
  std::vector<shift_format> shift_formats;
  std::vector<settling_plot> plots;
  std::vector<rule_view> views;  ///< the first match applies
  /// Decodes all of one chip's writes at once, in order, since a field may span registers.
  std::function<std::vector<write_meaning>(const std::vector<logged_write>&)> explain;
};

/// Adds a limit for each row that names its edges, and gives its check's view that interval.
void add_timed_rows(chip_sheet& sheet, const data_sheet& rows);

}  // namespace afesim
