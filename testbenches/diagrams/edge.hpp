#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "testbenches/diagrams/wave.hpp"

namespace afesim {

/// An event on a signal, and which occurrence of it is meant: "CLK:rise#3".
struct edge {
  enum class kind { rise, fall, change, valid, invalid, floating, driven, value };

  std::string text;
  std::string signal;
  kind event = kind::change;
  double value = 0;
  int ordinal = 1;  ///< negative counts backwards

  /// Throws input_error if a signal of this kind can never have this edge.
  void require_possible_on(const wave& values) const;
  bool happens_at(const wave& values, std::size_t index) const;
  /// The time of this occurrence, searching from `start_s` to `limit_s`, both included.
  std::optional<double> find(const wave& values, double start_s, double limit_s) const;
};

/// Throws input_error.
edge parse_edge(std::string_view text);

/// The time between two edges, or the number of clock cycles: "A:rise..B:fall/CLK=LABEL".
struct interval {
  edge from;
  edge to;
  std::string clock;
  std::string label;
};

/// Throws input_error.
interval parse_interval(std::string_view text);

}  // namespace afesim
