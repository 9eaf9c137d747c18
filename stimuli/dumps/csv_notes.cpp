#include <algorithm>

#include "afesim/error.hpp"

#include "stimuli/dumps/csv.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

std::optional<double> seconds_in(std::string_view cell, const heading& key) {
  const std::optional<number> found = parse_number(cell);
  if (!found || !key.unknown_unit.empty()) return {};
  const unit in = found->stated_unit.value_or(key.stated_unit.value_or(unit{dimension::seconds}));
  if (in.kind != dimension::seconds && in.kind != dimension::unknown) return {};
  return times_ten_to(found->written.value, in.power);
}

/// The rate's unit may follow the value, or the key in brackets.
std::optional<double> interval_of_rate(std::string_view cell, const heading& key) {
  std::string text(cell);
  const std::optional<written_number> written = leading_number(cell);
  if (written && written->rest.empty() && !key.unknown_unit.empty()) {
    text += key.unknown_unit.substr(1, key.unknown_unit.size() - 2);
  }
  try {
    return 1 / parse_sample_rate(text);
  } catch (const input_error&) {
    return {};
  }
}

/// Lower case, without blanks or a bracketed unit. sigrok puts "META" before its keys.
std::string normalised_key(std::string_view key) {
  std::string word = joined(split(lower_case(key.substr(0, key.find_first_of("(["))), " _"), "");
  return starts_with(word, "meta") ? word.substr(4) : word;
}

}  // namespace

std::string_view uncommented(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("#;% \t"), line.size()));
}

bool notes::read(std::string_view key, const cells& values) {
  if (values.empty() || values.front().empty()) return false;
  const heading label(trimmed(key));
  const std::string word = normalised_key(label.name);
  const auto append_to = [&](std::vector<std::string>& list) {
    const std::vector<std::string> all(values.begin(), std::find(values.begin(), values.end(), ""));
    for (const std::string& each : split(joined(all), ",;\t")) list.push_back(each);
    return true;
  };
  // "2,5 GHz" that was split at its decimal comma must not be read as 2.
  const bool is_split_number = values.size() > 1 && values[0] != values[1] &&
                               number_in<unsigned>(values[0]) && leading_number(values[1]);
  if (is_split_number && !is_among(word, {"source", "channels"})) return false;
  std::optional<double> seconds;
  if (is_among(word, {"sampleinterval", "samplinginterval", "sampleperiod", "samplingperiod",
                      "timeinterval", "increment", "xincrement", "tinc", "dt", "deltat"})) {
    seconds = seconds_in(values.front(), label);
    if (seconds > 0) interval_s = seconds;
  } else if (is_among(word, {"samplerate", "samplingrate", "samplingfrequency"})) {
    seconds = interval_of_rate(values.front(), label);
    if (seconds && !interval_s) interval_s = seconds;
  } else if (is_among(word, {"start", "xstart", "t0"})) {
    seconds = seconds_in(values.front(), label);
    if (seconds) start_s = seconds;
  } else if (is_among(word, {"horizontalunits", "horizontalunit"})) {
    time_unit = parse_unit(values.front()).value_or(unit{});
    return true;
  } else if (is_among(word, {"verticalunits", "verticalunit"})) {
    return append_to(signal_units);
  } else if (is_among(word, {"source", "channels"})) {
    return append_to(signal_names);
  }
  return seconds.has_value();
}

bool notes::read_row(const cells& row) {
  constexpr std::size_t longest_key = 40;
  bool starts_with_note = false;
  for (auto cell = row.begin(); cell != row.end(); ++cell) {
    const std::string_view text = uncommented(*cell);
    const std::size_t mark = std::min(text.find_first_of(":="), text.size());
    if (mark == 0 || mark > longest_key || leading_number(text)) continue;
    // Only a note at the start of the row has a value for each column.
    cells values(cell + 1, cell == row.begin() || row.end() - cell < 3 ? row.end() : cell + 3);
    if (const auto own = trimmed(text.substr(std::min(mark + 1, text.size()))); !own.empty()) {
      values.insert(values.begin(), own);
    }
    if (read(text.substr(0, mark), values) && cell == row.begin()) starts_with_note = true;
  }
  return starts_with_note;
}

}  // namespace afesim::csv
