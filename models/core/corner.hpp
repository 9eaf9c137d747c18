#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <string>

#include "afesim/options.hpp"

#include "models/core/quantity_text.hpp"

namespace afesim {

/// One error source of a chip: its size in each corner, and what a user may set in its place.
struct error_figure {
  const char* name;
  const char* unit;
  double min;
  double max;
  std::array<double, 3> by_corner;  ///< ideal, typical, worst

  /// Throws std::invalid_argument if `given` is out of range.
  double in(corner_mode corner, const std::optional<double>& given = {}) const {
    if (!given) return by_corner.at(static_cast<std::size_t>(corner));
    const double rounding = 1e-12 * (max - min);  // 30 × 1e-9 is more than 30e-9
    if (*given >= min && *given <= max + rounding) return *given;
    throw std::invalid_argument(std::string(name) + " must be " + quantity_text(min, unit) +
                                " to " + quantity_text(max, unit) + ", not " +
                                quantity_text(*given, unit));
  }
};

/// A chip's streams of random numbers, clear of the sources' own. A channel adds its index.
namespace stream {
enum : unsigned { samples = 0x100, thresholds = 0x110, matching = 0x120, vco = 0x130 };
}

}  // namespace afesim
