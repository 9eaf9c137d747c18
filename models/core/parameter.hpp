#pragma once

// A chip's parameters as a table. The range checks, the scenario keys and the manual read it.

#include <array>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "afesim/options.hpp"

namespace afesim {

/// The corners in which the data sheet gives no figure, so that ours is an assumption.
enum class assumed { neither, typical, worst, both };

/// One error source of a chip: its size in each corner, and the range that a user may set instead.
struct error_figure {
  std::string_view unit;
  double min;
  double max;
  std::array<double, 3> by_corner;  ///< ideal, typical, worst
  assumed in_corners = assumed::neither;

  constexpr double in(corner_mode corner, const std::optional<double>& given = {}) const {
    return given ? *given : by_corner.at(static_cast<std::size_t>(corner));
  }
};

/// One member of a chip's `parameters`. It points into the object that the table was made for.
struct parameter {
  struct choice {
    std::vector<std::string_view> names;
    std::size_t present = 0;
    std::function<void(std::size_t)> select;
  };
  struct range {
    std::string_view unit;
    double min = 0, max = 0;
    bool takes_any_positive = false;  ///< in C++; the scenario key keeps to min and max
  };

  std::string_view member;
  std::string_view key;  ///< after "chip."
  std::variant<double*, std::optional<double>*, unsigned*, bool*, choice> value;
  range allowed;
  std::string_view meaning;
  std::optional<error_figure> corners = {};
};
using parameter_table = std::vector<parameter>;

constexpr parameter::range positive(std::string_view unit, double key_min, double key_max) {
  return {unit, key_min, key_max, true};
}

inline parameter error_source(std::string_view member, std::string_view key,
                              std::optional<double>& value, const error_figure& figure,
                              std::string_view meaning) {
  return {member, key, &value, {figure.unit, figure.min, figure.max}, meaning, figure};
}

inline parameter read_back(bool& value) {
  return {"reads_back",
          "read_back",
          &value,
          {},
          "lets [the socket](library.md#the-register-socket) be read"};
}

/// For an enum or a bool, with the name that a scenario gives each value.
template <class T>
parameter::choice one_of(T& value, const std::vector<std::pair<std::string_view, T>>& options) {
  parameter::choice made{{}, 0, [&value, options](std::size_t i) { value = options[i].second; }};
  for (const auto& [name, each] : options) {
    if (each == value) made.present = made.names.size();
    made.names.push_back(name);
  }
  return made;
}

/// Throws std::invalid_argument for the first value that is out of range.
void check_ranges(const parameter_table& table);

template <class Parameters>
Parameters checked_copy(Parameters given) {
  check_ranges(parameters_of(given));
  return given;
}

}  // namespace afesim
