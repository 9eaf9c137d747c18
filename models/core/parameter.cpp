#include "models/core/parameter.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

#include "models/core/quantity_text.hpp"

namespace afesim {

namespace {

std::optional<double> number_in(const parameter& row) {
  if (const auto* plain = std::get_if<double*>(&row.value)) return **plain;
  if (const auto* count = std::get_if<unsigned*>(&row.value)) return **count;
  const auto* optional = std::get_if<std::optional<double>*>(&row.value);
  return optional != nullptr ? **optional : std::nullopt;
}

}  // namespace

void check_ranges(const parameter_table& table) {
  for (const parameter& row : table) {
    const std::optional<double> value = number_in(row);
    if (!value) continue;
    const auto& [unit, min, max, takes_any_positive] = row.allowed;
    const double rounding = 1e-12 * (max - min);  // 30 × 1e-9 is more than 30e-9
    if (takes_any_positive ? *value > 0 && std::isfinite(*value)
                           : *value >= min && *value <= max + rounding) {
      continue;
    }
    throw std::invalid_argument(std::string(row.member) + " must be " +
                                (takes_any_positive ? "positive, not " + quantity_text(*value, "")
                                                    : quantity_text(min, unit) + " to " +
                                                          quantity_text(max, unit) + ", not " +
                                                          quantity_text(*value, unit)));
  }
}

}  // namespace afesim
