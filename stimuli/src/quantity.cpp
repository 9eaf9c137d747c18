#include "stimuli/src/quantity.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/src/text.hpp"

namespace afesim {

namespace {

// Both the micro sign and the Greek letter mu are in use.
constexpr std::array<std::pair<std::string_view, int>, 12> prefixes{{{"", 0},
                                                                     {"f", -15},
                                                                     {"p", -12},
                                                                     {"n", -9},
                                                                     {"u", -6},
                                                                     {"\u00b5", -6},
                                                                     {"\u03bc", -6},
                                                                     {"m", -3},
                                                                     {"k", 3},
                                                                     {"K", 3},
                                                                     {"M", 6},
                                                                     {"G", 9}}};

bool spells(std::string_view text, std::string_view unit) {
  if (unit == "ohm" && (text == "\u03a9" || text == "\u2126")) return true;
  return !unit.empty() && lower_case(text) == lower_case(unit);
}

}  // namespace

double parse_quantity(std::string_view text, std::string_view unit) {
  std::string_view rest = trimmed(text);
  if (!rest.empty() && rest.front() == '+') rest.remove_prefix(1);
  double number = 0;
  const auto [end, fault] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
  if (fault != std::errc{} || !std::isfinite(number)) {
    throw input_error(
        fmt::format("{} is not a number; write one like '1.5{}'", in_quotes(text), unit));
  }
  rest = trimmed(rest.substr(static_cast<std::size_t>(end - rest.data())));
  if (rest.empty()) return number;
  if (rest.front() == ',') {
    throw input_error(
        fmt::format("{} has a comma; write a decimal point, and no thousands "
                    "separator",
                    in_quotes(text)));
  }
  for (const auto& [prefix, power] : prefixes) {
    if (rest.substr(0, prefix.size()) == prefix && spells(rest.substr(prefix.size()), unit)) {
      // Dividing by an exact power of ten makes "500ns" the same number as 500e-9.
      return power < 0 ? number / std::pow(10, -power) : number * std::pow(10, power);
    }
  }
  if (unit.empty()) throw input_error(fmt::format("{} should be a plain number", in_quotes(text)));
  throw input_error(fmt::format(
      "{} has the wrong unit; give it in {}, with a prefix such as n, u, m, k or M if you like",
      in_quotes(text), unit));
}

}  // namespace afesim
