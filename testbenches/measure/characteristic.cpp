#include "testbenches/measure/characteristic.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/util/quantity.hpp"

namespace afesim {

namespace {

int decimals_in(const cell& figure) {
  const std::string text = text_of(figure);
  const std::size_t point = text.find('.');
  return point == std::string::npos ? 0 : static_cast<int>(text.size() - point - 1);
}

std::string rounded(const sheet_row& row, double reading) {
  const double size = std::abs(reading);
  const int for_three_digits = size >= 99.95 ? 0 : size >= 9.995 ? 1 : size >= 0.9995 ? 2 : 3;
  const int decimals = std::max(
      {for_three_digits, decimals_in(row.min), decimals_in(row.typ), decimals_in(row.max)});
  return fmt::format("{:.{}f}", size < 0.0005 ? 0 : reading, decimals);
}

}  // namespace

void spread::include(const spread& more) {
  if (std::isnan(more.low)) *this = more;
  low = std::min(low, more.low);
  high = std::max(high, more.high);
}

const char* name_of(verdict judged) {
  constexpr std::array names{"not judged", "pass", "miss", "FAIL"};
  return names.at(static_cast<std::size_t>(judged));
}

const char* name_of(corner_mode corner) {
  constexpr std::array names{"ideal", "typical", "worst"};
  return names.at(static_cast<std::size_t>(corner));
}

std::string text_of(const cell& figure) {
  if (!figure.has_number) return std::string(figure.text);
  return fmt::format("{}{:g}{}", figure.text, figure.value, figure.point_0 ? ".0" : "");
}

std::string text_of(const tolerance& within) {
  return within.amount == 0 ? ""
                            : fmt::format("{:g}{}", within.amount, within.is_percent ? "%" : "");
}

std::string reading_text(const sheet_row& row, const std::optional<spread>& readings) {
  if (!readings || !std::isfinite(readings->high - readings->low)) return "no reading";
  const std::string low = rounded(row, readings->low), high = rounded(row, readings->high);
  return low == high ? low : low + " to " + high;
}

verdict judge_reading(const sheet_row& row, const std::optional<spread>& readings,
                      corner_mode corner) {
  if (!readings || !std::isfinite(readings->high - readings->low)) return verdict::failure;
  const double low = parse_quantity(rounded(row, readings->low), "");
  const double high = parse_quantity(rounded(row, readings->high), "");
  if ((row.min.is_plain_number() && low < row.min.value) ||
      (row.max.is_plain_number() && high > row.max.value)) {
    return verdict::failure;
  }
  const auto [amount, is_percent] = row.use.within;
  if (corner != corner_mode::typical || amount == 0) {
    return row.min.is_empty() && row.max.is_empty() ? verdict::none : verdict::pass;
  }
  const double typical = row.typ.value;
  const double margin = is_percent ? std::abs(typical) * amount / 100 : amount;
  if (low >= typical - margin && high <= typical + margin) return verdict::pass;
  return row.use.how == treatment::kind::compare ? verdict::miss : verdict::failure;
}

}  // namespace afesim
