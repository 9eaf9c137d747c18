#include "stimuli/util/quantity.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

// Both the micro sign and the Greek letter mu are in use. Only m and M differ by their case.
constexpr std::pair<std::string_view, int> si_prefixes[]{
    {"", 0},   {"f", -15}, {"p", -12},     {"P", -12},     {"n", -9}, {"N", -9},
    {"u", -6}, {"U", -6},  {"\u00b5", -6}, {"\u03bc", -6}, {"m", -3}, {"k", 3},
    {"K", 3},  {"M", 6},   {"g", 9},       {"G", 9}};

bool is_unit(std::string_view text, std::string_view unit) {
  if (unit == "ohm" && (text == "\u03a9" || text == "\u2126")) return true;
  return !unit.empty() && lower_case(text) == lower_case(unit);
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool has_separator_at(std::string_view text, std::size_t at) {
  return at + 1 < text.size() && (text[at] == ',' || text[at] == '.' || text[at] == ' ') &&
         is_digit(text[at + 1]);
}

/// Parses an unsigned number in C's notation.
std::optional<written_number> plain_number(std::string_view text) {
  written_number number;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number.value);
  if (error != std::errc{}) return {};
  const auto length = static_cast<std::size_t>(end - text.data());
  number.rest = text.substr(length);
  if (contains(text.substr(0, length), ".")) number.decimal_mark = '.';
  return number;
}

/// Parses an unsigned number with a decimal comma, or with its digits in groups of three.
std::optional<written_number> localised_number(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size() && (is_digit(text[length]) || has_separator_at(text, length)))
    ++length;
  const std::string_view digits = text.substr(0, length);
  const std::size_t last_mark = digits.find_last_of(".,");
  const char mark = last_mark == std::string_view::npos ? '\0' : digits[last_mark];
  const bool has_fraction = mark != '\0' && digits.find(mark) == last_mark;
  const std::string_view whole = has_fraction ? digits.substr(0, last_mark) : digits;
  const std::vector<std::string> groups = split(whole, " .,");
  const std::vector<std::string> fraction = split(digits.substr(whole.size()), " .,");

  const auto has_three_digits = [](const std::string& group) { return group.size() == 3; };
  const bool is_leading_group = !groups.empty() && groups[0].size() <= 3 && groups[0][0] != '0';
  if (groups.size() > 1 &&
      !(is_leading_group && std::all_of(groups.begin() + 1, groups.end(), has_three_digits))) {
    return {};
  }
  if (fraction.size() > 1 &&
      (!std::all_of(fraction.begin(), fraction.end() - 1, has_three_digits) ||
       fraction.back().size() > 3)) {
    return {};
  }
  const std::string plain =
      joined(groups, "") + "." + joined(fraction, "") + std::string(text.substr(length));
  std::optional<written_number> number = plain_number(plain);
  if (!number) return {};
  number->rest = text.substr(text.size() - number->rest.size());
  number->decimal_mark = has_fraction || mark == '\0' ? mark : (mark == ',' ? '.' : ',');
  number->comma_is_ambiguous = mark == ',' && is_leading_group && groups.size() == 1 &&
                               fraction.size() == 1 && has_three_digits(fraction[0]) &&
                               number->rest.size() == text.size() - length;
  return number;
}

}  // namespace

std::optional<written_number> leading_number(std::string_view text) {
  const bool is_negative = starts_with(text, "-");
  if (is_negative || starts_with(text, "+")) text.remove_prefix(1);
  if (text.empty() || (!is_digit(text[0]) && text[0] != '.')) return {};
  std::optional<written_number> number = plain_number(text);
  if (number && has_separator_at(number->rest, 0)) {
    // Misplaced separators stay in `rest`, for the caller to refuse.
    if (const auto marked = localised_number(text)) number = marked;
  }
  if (!number) return {};
  if (is_negative) number->value = -number->value;
  number->rest = trimmed(number->rest);
  return number;
}

double times_ten_to(double value, int power) {
  if (power == 0) return value;
  return power < 0 ? value / std::pow(10, -power) : value * std::pow(10, power);
}

double parse_quantity(std::string_view text, std::string_view unit) {
  const std::string plain = with_plain_signs(text);
  const std::optional<written_number> number = leading_number(trimmed(plain));
  // The bound keeps the value finite under any prefix.
  if (!number || std::abs(number->value) > 1e290) {
    throw input_error(
        fmt::format("{} is not a number; write one like '1.5{}'", in_quotes(text), unit));
  }
  const std::string_view rest = number->rest;
  if (number->comma_is_ambiguous || starts_with(rest, ",")) {
    throw input_error(
        fmt::format("the comma in {} could mark decimals or thousands; write a decimal point, and "
                    "no other mark",
                    in_quotes(text)));
  }
  if (rest.empty()) return number->value;
  for (const auto& [prefix, power] : si_prefixes) {
    if (starts_with(rest, prefix) && is_unit(rest.substr(prefix.size()), unit)) {
      return times_ten_to(number->value, power);
    }
  }
  if (unit.empty()) throw input_error(fmt::format("{} should be a plain number", in_quotes(text)));
  throw input_error(fmt::format(
      "{} has the wrong unit; give it in {}, with a prefix such as n, u, m, k or M if you like",
      in_quotes(text), unit));
}

double parse_sample_rate(std::string_view text) {
  std::string in_hertz(trimmed(text));
  for (const std::string_view ending : {"sa/s", "s/s", "sps"}) {
    const std::size_t at = in_hertz.size() - std::min(ending.size(), in_hertz.size());
    if (lower_case(in_hertz.substr(at)) == ending) in_hertz.replace(at, ending.size(), "Hz");
  }
  const double rate_hz = parse_quantity(in_hertz, "Hz");
  if (rate_hz < 1 || rate_hz > 1e15) {
    throw input_error(fmt::format(
        "{} is no sample rate; give one like 100MHz, where m would be milli", in_quotes(text)));
  }
  return rate_hz;
}

}  // namespace afesim
