#pragma once

// All that diagrams and reports know about a chip, as tables. Each chip's board fills them.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "testbenches/diagrams/decoders.hpp"
#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// What a data sheet says about the time between two edges.
struct timing_limit {
  std::string symbol;
  /// The edges that can mean nothing else, as "CLP:rise..CLP:fall". Others need the symbol as their
  /// label.
  std::string edges;
  std::optional<double> min_s;
  std::optional<double> max_s = {};
  std::optional<double> typical_s = {};
  /// If set, the row holds only where most periods of `clock` are shorter than `period_below_s`.
  std::string clock = {};
  double period_below_s = 0;
};

/// A plot of the report, which follows some probes until they settle.
struct settling_plot {
  std::string title;
  std::string signals;
  std::string pulse = {};  ///< what runs the loop; it is drawn too, for a few pulses at least
};

/// How the report shows a broken rule.
struct rule_view {
  std::string rules;  ///< their names, which may hold `*`
  std::string signals;
  /// The interval that ends where the rule is broken. It also sets the window.
  std::string interval = {};
  /// Otherwise the window goes back this many changes of the first signal that has any.
  unsigned changes = 8;
  bool shows_bus = false;  ///< adds the decoded buses and the register writes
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
  std::vector<timing_limit> limits;  ///< the first row that fits is taken
  bool has_i2c = false;
  std::vector<shift_format> shift_formats;
  std::vector<settling_plot> plots;
  std::vector<rule_view> views;  ///< the first row that fits is taken
  /// Gets one chip's writes in order, since a field may span registers.
  std::function<std::vector<write_meaning>(const std::vector<logged_write>&)> explain;
};

}  // namespace afesim
