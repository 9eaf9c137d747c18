// The cells that logic analysers write.

#include <algorithm>
#include <ctime>

#include <fmt/core.h>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/dumps/csv_survey.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// Takes a mark of the radix off a lower-case cell: 0x1f, h1f, 8'h1f or 1fh. 0 if it has none.
unsigned strip_radix(std::string_view& cell, unsigned known) {
  const auto base_of = [](char mark) {
    return mark == 'h' || mark == 'x' ? 16U
           : mark == 'b'              ? 2U
           : mark == 'o'              ? 8U
           : mark == 'd'              ? 10U
                                      : 0U;
  };
  if (cell.size() < 2) return 0;
  std::size_t mark = cell.find('\'');
  mark = mark != std::string_view::npos ? mark + 1 : (cell[0] == '0' && cell.size() > 2 ? 1 : 0);
  const unsigned base =
      mark + 1 < cell.size() && !(mark == 0 && cell[0] == 'x') ? base_of(cell[mark]) : 0;
  // Among cells without marks, the x of 0x2x is an unknown digit.
  const bool is_mark =
      base != 0 &&
      (known == 0 || (known == base && (cell[mark] != 'x' || cell.substr(2).find_first_of("xz") ==
                                                                 std::string_view::npos)));
  if (is_mark) cell.remove_prefix(mark + 1);
  if (is_mark) return base;
  const unsigned last = cell.back() == 'x' ? 0 : base_of(cell.back());
  if (last == 0 || (known == 0 ? last != 16 : last != known)) return 0;
  cell.remove_suffix(1);
  return last;
}

std::string decimal_bits(std::string_view digits, std::optional<unsigned> width) {
  if (const auto value = number_in<std::uint64_t>(digits)) return fmt::format("{:b}", *value);
  const auto value = number_in<std::int64_t>(digits);
  if (!value || !width || (*width < 64 && *value < -(std::int64_t{1} << (*width - 1)))) return "";
  const std::string bits = std::string(std::max(*width, 64U) - 64, *value < 0 ? '1' : '0') +
                           fmt::format("{:064b}", static_cast<std::uint64_t>(*value));
  return bits.substr(bits.size() - *width);
}

}  // namespace

bool is_unknown(std::string_view cell) {
  return has_only(cell, "xX") || has_only(cell, "zZ");
}

std::optional<clock_time> parse_clock_time(std::string_view cell) {
  constexpr std::string_view form = "0000-00-00T00:00:00", time_form = form.substr(11);
  const auto fits = [&cell](std::string_view pattern) {
    const auto is_like = [](char wanted, char given) {
      return wanted == '0' ? given >= '0' && given <= '9'
                           : given == wanted || (wanted == 'T' && given == ' ');
    };
    return cell.size() >= pattern.size() &&
           std::equal(pattern.begin(), pattern.end(), cell.begin(), is_like);
  };
  const auto field = [&cell](std::size_t at, std::size_t digits = 2) {
    return number_in<int>(cell.substr(at, digits)).value_or(0);
  };
  clock_time time;
  if (fits(form)) {
    std::tm day{};
    day.tm_year = field(0, 4) - 1900, day.tm_mon = field(5) - 1, day.tm_mday = field(8);
    time.seconds = timegm(&day);
    cell.remove_prefix(form.size() - time_form.size());
  }
  if (!fits(time_form)) return {};
  time.seconds += (field(0) * 60 + field(3)) * 60 + field(6);
  cell.remove_prefix(time_form.size());
  if (fits(".0") || fits(",0")) {
    const std::size_t end = std::min(cell.find_first_not_of(decimal_digits, 1), cell.size());
    time.fraction = number_in<double>("0." + std::string(cell.substr(1, end - 1))).value_or(0);
    cell.remove_prefix(end);
  }
  if (cell.size() == 6 && (fits("+00:00") || fits("-00:00"))) {
    time.seconds += std::int64_t{cell[0] == '+' ? -60 : 60} * (field(1) * 60 + field(4));
    return time;
  }
  return cell.empty() || cell == "Z" ? std::optional(time) : std::nullopt;
}

std::optional<unsigned> parse_radix(std::string_view word) {
  const std::string name = replaced(replaced(lower_case(word), "radix - ", ""), "_", " ");
  if (is_among(name, {"hex", "hexadecimal"})) return 16;
  if (is_among(name, {"bin", "binary"})) return 2;
  if (is_among(name, {"oct", "octal"})) return 8;
  if (is_among(name, {"dec", "decimal", "signed", "unsigned"}) || matches("signed dec*", name) ||
      matches("unsigned dec*", name))
    return 10;
  if (name == "ascii") return text_radix;
  return {};
}

unsigned marked_radix(std::string_view cell) {
  const std::string lower = lower_case(cell);
  std::string_view digits = lower;
  return bits_in(cell, {}).empty() ? 0 : strip_radix(digits, 0);
}

std::string bits_in(std::string_view cell, const bus_format& format) {
  if (is_unknown(cell)) return lower_case(cell.substr(0, 1));
  std::string plain = lower_case(cell);
  plain.erase(
      std::remove_if(plain.begin(), plain.end(), [](char c) { return c == ' ' || c == '_'; }),
      plain.end());
  std::string_view digits = plain;
  const unsigned marked = strip_radix(digits, format.base),
                 base = marked != 0 ? marked : (format.base != 0 ? format.base : 10);
  if (is_unknown(digits)) return std::string(digits.substr(0, 1));
  std::string bits = base == 10 ? decimal_bits(digits, format.width) : "";
  const unsigned digit_bits = base == 16 ? 4 : (base == 8 ? 3 : 1);
  for (const char digit : base == 10 ? "" : digits) {
    const auto value = number_in<unsigned>({&digit, 1}, static_cast<int>(base));
    if (!value && digit != 'x' && digit != 'z') return "";
    for (unsigned bit = digit_bits; bit-- > 0;)
      bits += value ? static_cast<char>('0' + (*value >> bit & 1)) : digit;
  }
  // Of a bus without a range, only zeros that were written show a width.
  const std::size_t kept = format.width.value_or(digits.size() > 1 && base != 10 ? bits.size() : 1);
  const std::size_t spare = bits.size() - std::min(kept, bits.size());
  bits.erase(0, std::min(spare, bits.find_first_not_of(format.width ? "0xz" : "0")));
  return format.width && bits.size() > *format.width ? "" : bits;
}

bool is_value(std::string_view cell) {
  if (is_number(cell) || is_unknown(cell) || parse_clock_time(cell)) return true;
  return (starts_with(cell, "0") || starts_with(cell, "h")) && !bits_in(cell, {}).empty();
}

}  // namespace afesim::csv
