#include "testbenches/measure/characteristic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

std::string stock_reason(const std::string& name) {
  static const std::map<std::string, std::string> reasons{
      {"supply", "there are no supply pins"},
      {"power", "there are no supply pins; a run estimates power from the typical figures"},
      {"levels", "digital pins carry logic values, not volts"},
      {"loading", "pins have no current, impedance or capacitance"},
      {"edges", "digital edges take no time"}};
  return reasons.at(name);
}

characteristic row_from(const std::vector<std::string>& cells) {
  using treatment = characteristic::treatment;
  static const std::map<std::string, treatment> treatments{{"measure", treatment::measure},
                                                           {"compare", treatment::compare},
                                                           {"check", treatment::check},
                                                           {"omit", treatment::omit}};
  std::vector<std::string> words = split(cells.at(8), " ");
  words.resize(3);
  characteristic row{cells[1], cells[2], cells[3],   cells[4],
                     cells[5], cells[6], cells[7],   treatments.at(words[0]),
                     words[1], words[2], cells.at(9)};
  if (row.how == treatment::omit && !row.subject.empty()) row.note = stock_reason(row.subject);
  return row;
}

int decimals_in(const std::string& cell) {
  const std::size_t point = cell.find('.');
  return point == std::string::npos ? 0 : static_cast<int>(cell.size() - point - 1);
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

std::optional<double> number_in(const std::string& cell) {
  constexpr std::string_view either_sign = "±";
  const std::string digits = cell.substr(cell.rfind(either_sign, 0) == 0 ? either_sign.size() : 0);
  if (digits.empty() || digits.find_first_not_of("+-.0123456789") != std::string::npos) return {};
  return parse_quantity(digits, "");
}

std::string characteristic::text_of(double reading) const {
  const double size = std::abs(reading);
  const int for_three_digits = size >= 99.95 ? 0 : size >= 9.995 ? 1 : size >= 0.9995 ? 2 : 3;
  const int decimals =
      std::max({for_three_digits, decimals_in(min), decimals_in(typ), decimals_in(max)});
  return fmt::format("{:.{}f}", size < 0.0005 ? 0 : reading, decimals);
}

std::string characteristic::text_of(const std::optional<spread>& readings) const {
  if (!readings || !std::isfinite(readings->high - readings->low)) return "no reading";
  const std::string low = text_of(readings->low), high = text_of(readings->high);
  return low == high ? low : low + " to " + high;
}

verdict characteristic::judge(const std::optional<spread>& readings, corner_mode corner) const {
  if (!readings || !std::isfinite(readings->high - readings->low)) return verdict::failure;
  const double low = parse_quantity(text_of(readings->low), "");
  const double high = parse_quantity(text_of(readings->high), "");
  if (low < number_in(min).value_or(low) || high > number_in(max).value_or(high)) {
    return verdict::failure;
  }
  if (corner != corner_mode::typical || tolerance.empty()) {
    return min.empty() && max.empty() ? verdict::none : verdict::pass;
  }
  const double typical = number_in(typ).value();
  const double amount = number_in(split(tolerance, "%").front()).value();
  const double margin = tolerance.back() == '%' ? std::abs(typical) * amount / 100 : amount;
  if (low >= typical - margin && high <= typical + margin) return verdict::pass;
  return how == treatment::compare ? verdict::miss : verdict::failure;
}

std::vector<characteristic> read_characteristics(std::string_view table, char part) {
  std::vector<characteristic> rows;
  for (const std::string& line : split(table, "\n")) {
    std::vector<std::string> cells;
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
      end = line.find('|', start);
      cells.emplace_back(trimmed(std::string_view(line).substr(start, end - start)));
    }
    cells.resize(10);
    if (cells[0].empty() || cells[0].find(part) != std::string::npos) {
      rows.push_back(row_from(cells));
    }
  }
  return rows;
}

}  // namespace afesim
