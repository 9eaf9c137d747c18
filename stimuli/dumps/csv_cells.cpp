#include <algorithm>
#include <utility>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

constexpr auto npos = std::string_view::npos;

// The micro sign, and the Greek mu in both cases, as lower_case() knows only ASCII.
constexpr std::pair<std::string_view, int> unit_prefixes[]{
    {"", 0},        {"k", 3},       {"m", -3},      {"milli", -3}, {"u", -6},
    {"\u00b5", -6}, {"\u03bc", -6}, {"\u039c", -6}, {"micro", -6}, {"n", -9},
    {"nano", -9},   {"p", -12},     {"pico", -12},  {"f", -15},    {"femto", -15}};

dimension dimension_of(std::string_view word) {
  if (is_among(word, {"s", "sec", "secs", "second", "seconds"})) return dimension::seconds;
  if (is_among(word, {"v", "v dc", "volt", "volts"})) return dimension::volts;
  if (is_among(word, {"a", "amp", "amps", "ampere", "amperes"})) return dimension::amperes;
  return dimension::unknown;
}

bool is_bracketed(std::string_view text) {
  return text.size() >= 2 && ((text.front() == '(' && text.back() == ')') ||
                              (text.front() == '[' && text.back() == ']'));
}

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

/// Where the line's first cell ends. A separator in quotes does not count.
std::size_t end_of_cell(std::string_view line, char separator) {
  std::size_t at = std::min(line.find_first_not_of(' '), line.size());
  // Vivado does not escape a quote that an ASCII probe shows.
  if (const std::string_view rest = line.substr(at);
      starts_with(rest, R"(""")") && (rest.size() == 3 || rest[3] == separator) &&
      std::count(rest.begin(), rest.end(), '"') % 2 == 1)
    at += 3;
  while (at < line.size() && line[at] == '"')
    at = std::min(line.find('"', at + 1), line.size() - 1) + 1;
  return separator == ' ' ? line.find_first_of(" \t", at) : line.find(separator, at);
}

/// With blanks as separators, "5 us" and "Time (s)" are still one cell each.
bool continues_cell(std::string_view cell, std::string_view word) {
  if (leading_number(word) || !parse_unit(word)) return false;
  return is_bracketed(word) ? !parse_unit(cell) : leading_number(cell).has_value();
}

/// "A", "FS" and "UV" are likelier a signal's name than a unit.
std::optional<unit> unit_without_brackets(std::string_view word) {
  const std::optional<unit> found = parse_unit(word);
  if (!found || found->kind == dimension::amperes || found->kind == dimension::logic) return {};
  const bool is_short = word.size() <= 2;
  if (found->kind == dimension::seconds && is_short && word.back() == 'S') return {};
  if (found->kind == dimension::volts && is_short &&
      !is_among(word, {"V", "v", "mV", "mv", "MV", "uV"}))
    return {};
  return found;
}

bool is_time_word(std::string_view text) {
  return is_among(lower_case(text),
                  {"t", "x", "time", "times", "timestamp", "time stamp", "time unit:", "x-axis",
                   "zeit", "temps", "tiempo", "tempo", "tijd", "tid"});
}

}  // namespace

void split_line(std::string_view line, char separator, cells& into) {
  into.clear();
  for (std::size_t end = 0; end != npos && into.size() <= limits::table_columns;) {
    if (separator == ' ') line = trimmed(line);
    end = end_of_cell(line, separator);
    const std::string_view cell = unquoted(line.substr(0, end));
    if (separator == ' ' && !into.empty() && continues_cell(into.back(), cell)) {
      const char* start = into.back().data();
      into.back() = {start, static_cast<std::size_t>(cell.data() + cell.size() - start)};
    } else {
      into.push_back(cell);
    }
    if (end != npos) line.remove_prefix(end + 1);
  }
}

std::optional<unit> parse_unit(std::string_view text) {
  constexpr std::size_t longest = 20;
  if (text.size() > longest) return {};
  if (is_bracketed(text)) text = trimmed(text.substr(1, text.size() - 2));
  const std::string word = lower_case(text);
  if (word == "logic") return unit{dimension::logic};
  if (is_among(word, {"sequence", "sample", "samples", "sample number", "sample in buffer",
                      "sample in window", "index", "point", "points", "nr", "no.", "#"})) {
    return unit{dimension::count};
  }
  // No instrument shows megavolts or megaseconds, so M is milli in capitals.
  for (const auto& [prefix, power] : unit_prefixes) {
    if (!starts_with(word, prefix)) continue;
    const dimension kind = dimension_of(std::string_view(word).substr(prefix.size()));
    if (kind != dimension::unknown) return unit{kind, power};
  }
  return {};
}

std::optional<number> parse_number(std::string_view cell) {
  const std::optional<written_number> written = leading_number(cell);
  if (!written) return {};
  if (written->rest.empty()) return number{*written, {}};
  if (const std::optional<unit> own = parse_unit(written->rest)) return number{*written, own};
  // SPICE writes a prefix alone, as in 10n. An upper-case one is too ambiguous to accept.
  for (const auto& [prefix, power] : unit_prefixes) {
    if (written->rest == prefix) return number{*written, unit{dimension::unknown, power}};
  }
  return {};
}

heading::heading(std::string_view text) : name(text), stated_unit(unit_without_brackets(text)) {
  if (stated_unit) return;
  std::string_view stem = text;
  const std::size_t open = text.find_last_of("([");
  const std::size_t cut = text.find_last_of("_/ ");
  if (open != npos && is_bracketed(text.substr(open))) {
    stem = text.substr(0, open);
    const bool is_spice_probe = is_among(stem, {"v", "V", "i", "I"});
    if (!is_spice_probe) stated_unit = parse_unit(text.substr(open));
    if (!stated_unit) unknown_unit = text.substr(open);
  } else if (cut != npos) {
    std::string_view before = text.substr(0, cut);
    if (before.size() > 3 && before.substr(before.size() - 3) == " in") before.remove_suffix(3);
    const std::string_view last = text.substr(cut + 1);
    stated_unit = is_time_word(before) ? parse_unit(last) : unit_without_brackets(last);
    // "SYNC_V" and "first sample" are names.
    if (is(dimension::count) || (text[cut] == '_' && is_among(last, {"V", "v"})))
      stated_unit.reset();
    if (stated_unit) stem = before;
  }
  stem = trimmed(stem);
  may_name_time = is_time_word(stem);
  names_time = may_name_time && stem.size() > 1;
  if (stated_unit && !stem.empty()) name = stem;
}

}  // namespace afesim::csv
