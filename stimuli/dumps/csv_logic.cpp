// The cells and columns that logic analysers write.

#include <algorithm>
#include <ctime>
#include <utility>

#include <fmt/core.h>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

bool has_only(std::string_view text, std::string_view letters) {
  return !text.empty() && text.find_first_not_of(letters) == std::string_view::npos;
}

constexpr std::string_view decimal_digits = "0123456789", hex_cell = "0123456789abcdefABCDEFxXzZ";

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
  const bool is_mark =
      base != 0 && (known == 0 || known == base) &&
      (cell[mark] != 'x' || cell.substr(2).find_first_of("xz") == std::string_view::npos);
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

/// Takes "[7:0]" or "[7..0]" from the end of a name, and leaves it there in the first form.
std::optional<unsigned> width_in(std::string& name) {
  const std::size_t open = name.rfind('[');
  if (open == std::string::npos || open == 0 || name.back() != ']') return {};
  const std::vector<std::string> ends = split(replaced(name.substr(open), "..", ":"), "[:]");
  if (ends.size() != 2 || !number_in<short>(ends[0]) || !number_in<short>(ends[1])) return {};
  name = fmt::format("{}[{}:{}]", trimmed(name.substr(0, open)), ends[0], ends[1]);
  return std::abs(std::stoi(ends[0]) - std::stoi(ends[1])) + 1;
}

/// Vivado writes u_cap/pixel, and SignalTap capture:u_cap|pixel.
void split_off_scope(column& each, std::string name, char mark) {
  for (std::size_t end = 0; (end = name.find(mark)) != std::string::npos && end + 1 < name.size();
       name.erase(0, end + 1)) {
    const std::string part = name.substr(0, end);
    each.scope += part.substr(mark == '|' ? part.rfind(':') + 1 : 0) + ".";
  }
  each.parsed_title = heading("");
  each.parsed_title.name = name;
}

/// What the first cells of a column look like.
struct cell_survey {
  cells known;
  bool has_unknown = false;

  cell_survey(const std::vector<cells>& samples, std::size_t index) {
    for (const cells& row : samples) {
      if (index >= row.size() || row[index].empty() || starts_with(row[0], "#")) continue;
      has_unknown |= is_unknown(row[index]);
      if (!is_unknown(row[index])) known.push_back(row[index]);
    }
  }

  template <class Test>
  bool all(Test test) const {
    return std::all_of(known.begin(), known.end(), test);
  }
  template <class Test>
  bool any(Test test) const {
    return std::any_of(known.begin(), known.end(), test);
  }
  bool has_only(std::string_view letters) const {
    return all([=](auto cell) { return csv::has_only(cell, letters); });
  }
  /// 0 unless all are equally long.
  std::size_t length() const {
    return !known.empty() && all([&](auto cell) { return cell.size() == known[0].size(); })
               ? known[0].size()
               : 0;
  }
  bool is_padded() const {
    return length() > 1 && any([](auto cell) { return cell[0] == '0'; });
  }

  bool has_prefixes() const {
    const auto radix_of = [](std::string_view cell) {
      const std::string lower = lower_case(cell);
      std::string_view rest = lower;
      return bits_in(cell, {}).empty() ? 0 : strip_radix(rest, 0);
    };
    return !known.empty() && radix_of(known[0]) != 0 &&
           all([&](auto cell) { return radix_of(cell) == radix_of(known[0]); });
  }
  bool has_hex_letters() const {
    return has_only(hex_cell) && any([](auto cell) {
             return cell.find_first_of("abcdefABCDEF") != std::string_view::npos;
           });
  }
};

/// For a bus whose file does not give its radix. Nothing if it could be hex or decimal.
std::optional<unsigned> likely_base(const cell_survey& seen, unsigned width, notes::maker tool) {
  if (seen.has_prefixes() || seen.known.empty()) return 0;
  if (seen.length() == width && seen.has_only("01xXzZ")) return 2;
  const bool has_hex_length = seen.length() == (width + 3) / 4;
  if (seen.has_hex_letters() ||
      (has_hex_length && (seen.is_padded() || tool == notes::maker::vivado)))
    return 16;
  if (seen.is_padded() && seen.length() == (width + 2) / 3 && seen.has_only("01234567") &&
      width % 4 != 0)
    return 8;
  return has_hex_length && width > 4 ? std::nullopt : std::optional(10U);
}

/// For a column that only its cells show to be logic.
std::optional<bus_format> unsized_bus(const cell_survey& seen, const column& each,
                                      notes::maker tool) {
  if (each.parsed_title.stated_unit || each.parsed_title.may_name_time) return {};
  const bool has_digits = seen.any([](auto cell) { return has_only(cell, decimal_digits); });
  if (seen.has_prefixes()) return bus_format{};
  if (seen.is_padded() && seen.length() > 2 && seen.has_only("01xXzZ")) return bus_format{2};
  // "1e3", "2A" and "10f" are numbers too.
  if (seen.has_hex_letters() && has_digits && (seen.is_padded() || !seen.all(is_number)))
    return bus_format{16};
  const bool is_counted =
      seen.has_only(decimal_digits) && (!seen.known.empty() || seen.has_unknown);
  const bool has_bus_unknowns = seen.has_unknown && (seen.known.empty() || !seen.has_only("01"));
  return is_counted && !seen.is_padded() && (tool == notes::maker::digilent || has_bus_unknowns)
             ? std::optional(bus_format{})
             : std::nullopt;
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
  return {};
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

void find_buses(layout& format, const std::vector<cells>& samples, const cells& radixes,
                const token_stream& file, std::size_t line) {
  notes& said = format.metadata;
  const auto has_title = [&](const char* pattern) {
    return matches(pattern, format.columns.front().title);
  };
  if (has_title("sample in buffer")) said.tool = notes::maker::vivado;
  if (has_title("time unit:*")) said.tool = notes::maker::signaltap;
  const bool is_on_chip = said.tool == notes::maker::vivado || said.tool == notes::maker::signaltap;

  const auto examine = [&](column& each) {
    const cell_survey seen(samples, each.index);
    each.has_clock_times = !seen.known.empty() && parse_clock_time(seen.known[0]);
    if (each.has_clock_times || (is_on_chip && (each.index == format.columns.front().index ||
                                                matches("sample in window", each.title))))
      return;
    std::string name = each.title;
    std::optional<unsigned> base =
        each.index < radixes.size() ? parse_radix(radixes[each.index]) : std::nullopt;
    if (said.radixes.count(each.title) != 0) base = said.radixes[each.title];
    if (const std::string mark = each.parsed_title.unknown_unit;
        mark.size() > 2 && parse_radix(mark.substr(1, mark.size() - 2)) &&
        name.size() > mark.size()) {
      base = parse_radix(mark.substr(1, mark.size() - 2));
      name = trimmed(name.substr(0, name.size() - mark.size()));
    }
    const std::optional<unsigned> width = width_in(name);
    const bool is_written_so = seen.has_only(std::string(hex_cell) + "hHoO'_- ") &&
                               (!seen.known.empty() || seen.has_unknown);
    if (is_written_so && (width || (base && !seen.any([](auto cell) { return cell[0] == '-'; })))) {
      if (!base) base = likely_base(seen, *width, said.tool);
      if (!base)
        file.refuse_at(
            line,
            fmt::format("column {} could be hex or decimal; add [hex] or [dec] to its heading",
                        in_quotes(each.title)));
      each.bus = {*base, width};
    } else if (!base) {
      each.bus = unsized_bus(seen, each, said.tool);
    }
    if (each.bus || is_on_chip)
      split_off_scope(each, name,
                      !is_on_chip                         ? '\n'
                      : said.tool == notes::maker::vivado ? '/'
                                                          : '|');
  };
  for (column& each : format.columns) examine(each);
  for (auto each = format.skipped.begin(); each != format.skipped.end();) {
    each->parsed_title = heading(each->title);
    examine(*each);
    if (each->bus) format.columns.push_back(*each);
    each = each->bus ? format.skipped.erase(each) : each + 1;
  }
  const auto by_index = [](const column& one, const column& other) {
    return one.index < other.index;
  };
  std::sort(format.columns.begin(), format.columns.end(), by_index);

  // Clock times are the axis only where nothing else is.
  const auto is_axis = [](const column& each) {
    return !each.has_clock_times &&
           (each.parsed_title.names_time || each.parsed_title.is(dimension::seconds) ||
            (each.parsed_title.may_name_time && !each.bus));
  };
  bool has_axis =
      said.interval_s || std::any_of(format.columns.begin(), format.columns.end(), is_axis);
  for (auto each = format.columns.begin();
       each != format.columns.end() && format.columns.size() > 1;) {
    const cell_survey seen(samples, each->index);
    const bool is_remark = !each->bus && !each->has_clock_times && !seen.any(is_number);
    const bool is_dropped = is_remark || (each->has_clock_times && std::exchange(has_axis, true));
    if (is_dropped && !each->title.empty()) format.skipped.push_back(*each);
    each = is_dropped ? format.columns.erase(each) : each + 1;
  }
  std::sort(format.skipped.begin(), format.skipped.end(), by_index);
}

}  // namespace afesim::csv
