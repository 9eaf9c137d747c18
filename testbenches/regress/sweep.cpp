#include "testbenches/regress/sweep.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/regress/shell_words.hpp"

namespace afesim::regress {

namespace {

bool is_control(unsigned char letter) {
  return letter < ' ' || letter == 0x7f;
}

/// Compact TOML, as it becomes part of a case's name; toml++ would put in spaces. The scenario
/// reader takes every scalar as text, so types need not be kept.
std::string toml_value(const setting& value) {
  if (value.shape == setting::kind::scalar) {
    const bool is_count =
        value.text.size() < 10 && number_in<unsigned>(value.text) && value.text[0] != '0';
    return is_count ? value.text : toml_string(value.text);
  }
  const bool is_list = value.shape == setting::kind::list;
  std::vector<std::string> members;
  for (const setting& member : value.members) {
    members.push_back((is_list ? "" : toml_key(member.key) + "=") + toml_value(member));
  }
  return (is_list ? "[" : "{") + joined(members, ",") + (is_list ? "]" : "}");
}

/// The text that --set parses back into this value.
std::string set_text(const setting& value) {
  const std::string& text = value.text;
  const bool is_plain = value.shape == setting::kind::scalar && text == trimmed(text) &&
                        text.find_first_of("\"'[{") != 0 &&
                        std::none_of(text.begin(), text.end(), is_control);
  return is_plain ? text : toml_value(value);
}

swept_value value_of(const std::string& key, setting value) {
  const std::string label = set_text(value);
  if (names_a_file(key, value.text)) value.text = (value.folder / value.text).string();
  for (setting& member : value.members) {
    if (names_a_file(key, member.text)) member.text = (member.folder / member.text).string();
  }
  return {key, label, set_text(value)};
}

std::optional<std::int64_t> whole_number(std::string_view text) {
  constexpr std::int64_t largest = std::int64_t{1} << 60;  // so that a difference fits too
  const auto number = number_in<std::int64_t>(trimmed(text));
  return number && *number<largest&& * number> - largest ? number : std::nullopt;
}

/// Expands one key of [sweep] into at most `room` values.
class axis_reader {
 public:
  axis_reader(std::string key, const setting& line, std::size_t room)
      : key_(std::move(key)), line_(line), room_(room) {}

  std::vector<swept_value> read() {
    check_room(line_.members.size());
    for (const setting& member : line_.members) add(member);
    for (const std::string& word : split(line_.text, ",")) {
      // A path may begin with "..".
      contains(word, "..") && !names_a_file(key_, word) ? add_range(word) : add(word);
    }
    if (values_.empty()) throw input_error(error_text("has no values; give a list or a range"));
    return std::move(values_);
  }

 private:
  std::string error_text(const std::string& cause) const {
    return fmt::format("{}: sweep.{}: {}", line_.place, key_, cause);
  }

  void check_room(std::size_t count) const {
    if (values_.size() + count <= room_) return;
    throw too_many_cases(error_text(fmt::format(
        "takes the sweep beyond the limit of {} cases; sweep fewer values", max_cases)));
  }

  void add(const setting& value) {
    check_room(1);
    values_.push_back(value_of(key_, value));
    if (!labels_.insert(values_.back().label).second)
      throw input_error(error_text(in_quotes(values_.back().label) + " is there twice; keep one"));
  }

  void add(const std::string& text) {
    setting value;
    value.text = text;
    value.folder = line_.folder;
    add(value);
  }

  void add_range(const std::string& word) {
    const std::size_t dots = word.find("..");
    const std::size_t step_at = lower_case(word).find("step", dots);
    const auto first = whole_number(word.substr(0, dots));
    const auto last = whole_number(word.substr(dots + 2, step_at - dots - 2));
    const auto step = whole_number(step_at == std::string::npos ? "1" : word.substr(step_at + 4));
    if (!first || !last || !step || *last < *first || *step < 1) {
      throw input_error(error_text(in_quotes(word) +
                                   " is no rising range of whole numbers; write '0..31' or "
                                   "'0..31 step 4', or list the values"));
    }
    check_room(static_cast<std::size_t>((*last - *first) / *step + 1));
    for (std::int64_t number = *first; number <= *last; number += *step)
      add(std::to_string(number));
  }

  std::string key_;
  const setting& line_;
  std::size_t room_;
  std::vector<swept_value> values_;
  std::set<std::string> labels_;
};

}  // namespace

sweep::sweep(key_table& keys) {
  for (const auto& [key, line] : keys.take_section("sweep")) {
    if (key.empty() || contains(key, "=") || starts_with(key, "sweep.") ||
        std::any_of(key.begin(), key.end(), is_control)) {
      throw input_error(line.place +
                        ": sweep: needs keys with their values, like chip.seed = [1, 2, 3]");
    }
    if (keys.is_overridden(key)) continue;
    // Verilog's names differ by their letter case.
    const bool is_a_name = starts_with(key, "rtl.parameters.") || starts_with(key, "rtl.defines.");
    axes_.push_back(
        axis_reader(is_a_name ? line.spelling_of(key) : key, line, max_cases / size_).read());
    size_ *= axes_.back().size();
  }
}

std::vector<swept_value> sweep::point(std::size_t index) const {
  std::vector<swept_value> values(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0; index /= axes_[i].size())
    values[i] = axes_[i][index % axes_[i].size()];
  return values;
}

void settle_sweep(key_table& keys, const std::string& scenario) {
  const sweep cases(keys);
  std::vector<std::string> choice;
  for (const swept_value& value : cases.point(0)) {
    apply_override(keys, value.assignment());
    choice.insert(choice.end(), {"--set", value.assignment()});
  }
  if (cases.size() == 1) return;
  throw input_error(fmt::format(
      "{}: its sweep has {} cases; run them with 'afesim regress', or choose one, as with {}",
      scenario, cases.size(), shell_words(choice)));
}

}  // namespace afesim::regress
