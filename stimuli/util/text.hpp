#pragma once

#include <charconv>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace afesim {

std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
std::string_view trimmed(std::string_view text);
/// Splits at any of `separators`, trims each part, and drops the empty ones.
std::vector<std::string> split(std::string_view text, std::string_view separators);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");
/// Joins what `text_of` gives for each item.
template <class Items, class TextOf>
std::string joined(const Items& items, std::string_view separator, TextOf text_of) {
  std::vector<std::string> words;
  words.reserve(std::size(items));
  for (const auto& item : items) words.emplace_back(text_of(item));
  return joined(words, separator);
}
/// Replaces every `from` by `to`.
std::string replaced(std::string text, std::string_view from, std::string_view to);

inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}
inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
bool is_among(std::string_view word, std::initializer_list<std::string_view> words);
bool is_ascii(std::string_view text);

/// Replaces typographic spaces, minus signs, and full-width digits and brackets, by their ASCII
/// forms.
std::string with_plain_signs(std::string_view text);

/// Parses the whole text as one number, with std::from_chars. An integer may be given a base.
template <class Number, class... Base>
std::optional<Number> number_in(std::string_view text, Base... base) {
  Number value{};
  const auto read = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  if (read.ec != std::errc{} || read.ptr != text.data() + text.size()) return {};
  return value;
}

/// Quotes a user's text for a message, on one line and cut to 80 bytes.
std::string in_quotes(std::string_view text);

/// The candidate with the fewest edits from `word`, in any letter case.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

/// Matches `*` wildcards, in any letter case.
bool matches(std::string_view pattern, std::string_view text);

/// True if `name` is `path`, or its last dotted parts. Compares as matches() does.
bool names_path(std::string_view name, std::string_view path);

}  // namespace afesim
