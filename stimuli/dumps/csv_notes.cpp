#include "stimuli/dumps/csv_notes.hpp"

#include <algorithm>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

std::optional<double> seconds_in(std::string_view cell, const heading& key) {
  const std::optional<number> found = number_in_cell(cell);
  if (!found || !key.strange_unit.empty()) return {};
  const unit in = found->own_unit.value_or(key.own_unit.value_or(unit{measure::seconds}));
  if (in.of != measure::seconds && in.of != measure::unknown) return {};
  return times_ten_to(found->written.value, in.power);
}

/// The unit may stand behind the value, or in brackets behind the key.
std::optional<double> interval_of_rate(std::string_view cell, const heading& key) {
  std::string text(cell);
  const std::optional<written_number> written = leading_number(cell);
  if (written && written->rest.empty() && !key.strange_unit.empty()) {
    text += key.strange_unit.substr(1, key.strange_unit.size() - 2);
  }
  try {
    return 1 / parse_sample_rate(text);
  } catch (const input_error&) {
    return {};
  }
}

/// In lower case, without blanks, and up to any bracket.
std::string key_word(std::string_view key) {
  std::string word = joined(split(lower_case(key.substr(0, key.find_first_of("(["))), " _"), "");
  return starts_with(word, "meta") ? word.substr(4) : word;
}

}  // namespace

std::string_view uncommented(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("#;% \t"), line.size()));
}

bool notes::take(std::string_view key, const cells& values) {
  if (values.empty() || values.front().empty()) return false;
  const heading label(trimmed(key));
  const std::string word = key_word(label.name);
  const auto texts = [&] {
    const std::vector<std::string> all(values.begin(), std::find(values.begin(), values.end(), ""));
    return split(joined(all), ",;\t");
  };
  // The 2 of a "2,5 GHz" that fell apart is not the value.
  const bool fell_apart = values.size() > 1 && values[0] != values[1] &&
                          number_in<unsigned>(values[0]) && leading_number(values[1]);
  if (fell_apart && !is_among(word, {"source", "channels"})) return false;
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
    time_unit = unit_named(values.front()).value_or(unit{});
    return true;
  } else if (is_among(word, {"verticalunits", "verticalunit"})) {
    for (const std::string& each : texts()) signal_units.push_back(each);
    return true;
  } else if (is_among(word, {"source", "channels"})) {
    for (const std::string& each : texts()) signal_names.push_back(each);
    return true;
  }
  return seconds.has_value();
}

bool notes::take_row(const cells& row) {
  constexpr std::size_t longest_key = 40;
  bool opens_with_note = false;
  for (auto cell = row.begin(); cell != row.end(); ++cell) {
    const std::string_view text = uncommented(*cell);
    const std::size_t mark = std::min(text.find_first_of(":="), text.size());
    if (mark == 0 || mark > longest_key || leading_number(text)) continue;
    // Only a note that opens the row has a value for each column.
    cells values(cell + 1, cell == row.begin() || row.end() - cell < 3 ? row.end() : cell + 3);
    if (const auto own = trimmed(text.substr(std::min(mark + 1, text.size()))); !own.empty()) {
      values.insert(values.begin(), own);
    }
    if (take(text.substr(0, mark), values) && cell == row.begin()) opens_with_note = true;
  }
  return opens_with_note;
}

}  // namespace afesim::csv
