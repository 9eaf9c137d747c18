#pragma once

// What one line, and one cell, of a table can hold.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stimuli/util/quantity.hpp"

namespace afesim::csv {

using cells = std::vector<std::string_view>;

/// Trimmed, and without their quotes. A blank as the separator stands for any run of blanks. It
/// stops one cell past the limit on columns.
void split_line(std::string_view line, char separator, cells& into);

enum class measure { unknown, seconds, volts, amperes, logic, count };

struct unit {
  measure of = measure::unknown;
  int power = 0;  ///< of ten
};

/// Knows "mV", "Volt", "(us)" and "nanoseconds", in any letter case.
std::optional<unit> unit_named(std::string_view text);

struct number {
  written_number written;
  std::optional<unit> own_unit;
};

std::optional<number> number_in_cell(std::string_view cell);

inline bool is_number(std::string_view cell) {
  return number_in_cell(cell).has_value();
}
inline bool is_text(std::string_view cell) {
  return !cell.empty() && !is_number(cell);
}

/// A column's heading, taken apart.
struct heading {
  std::string name;
  std::optional<unit> own_unit;
  std::string strange_unit;  ///< what it has in brackets, if that is no unit
  bool names_time = false;
  bool may_name_time = false;  ///< also true of "X" and "t", which could be signals

  explicit heading(std::string_view text);
  bool is(measure what) const { return own_unit && own_unit->of == what; }
  bool is_axis() const { return may_name_time || is(measure::seconds) || is(measure::count); }
};

}  // namespace afesim::csv
