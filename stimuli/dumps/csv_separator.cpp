#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// The separator that gives the most rows of numbers, and on a tie the fewest text cells.
char likeliest_separator(const std::vector<line>& head) {
  char best = '\0';
  std::pair<std::size_t, std::ptrdiff_t> best_score{0, 0};
  cells row;
  for (const char separator : {'\t', ';', ',', ' '}) {
    std::pair<std::size_t, std::ptrdiff_t> score{0, 0};
    bool occurs = false;
    for (const line& each : head) {
      split_line(each.text, separator, row);
      occurs |= row.size() > 1 && separator != ' ' && !row.front().empty();
      if (std::count_if(row.begin(), row.end(), is_value) < 2) continue;
      ++score.first;
      score.second -= std::count_if(row.begin(), row.end(),
                                    [](auto cell) { return !cell.empty() && !is_value(cell); });
    }
    if (score > best_score || (best == '\0' && occurs)) {
      best = separator;
      best_score = score;
    }
  }
  return best == '\0' ? ';' : best;
}

/// Decides whether rows like "1,25" hold two whole numbers, or one with a decimal comma.
bool comma_is_decimal(const std::vector<line>& head, const token_stream& file) {
  const auto starts_with_number = [](const line& each) {
    return leading_number(trimmed(each.text)).has_value();
  };
  const auto first = std::find_if(head.begin(), head.end(), starts_with_number);
  const std::string_view above = first == head.begin() ? std::string_view() : first[-1].text;
  if (contains(above, ",") &&
      (!contains(above, ":") || matches("*[*:*]*", above) || matches("time unit:*", above)))
    return false;
  bool only_bits = true;
  bool has_fraction = false;
  for (auto each = first; each != head.end(); ++each) {
    const std::string_view text = trimmed(each->text);
    if (!is_number(text) || contains(text, ".") || std::count(text.begin(), text.end(), ',') > 1) {
      return false;
    }
    const std::size_t comma = text.find(',');
    only_bits &= is_among(text, {"0,0", "0,1", "1,0", "1,1"});
    has_fraction |= comma == std::string_view::npos
                        ? each + 1 != head.end()
                        : text.substr(comma).size() > 2 && text[comma + 1] == '0';
  }
  if (only_bits || has_fraction || !contains(first->text, ",")) return !only_bits;
  file.refuse_at(first->number,
                 fmt::format("{} could be two numbers, or one with a decimal comma; add a first "
                             "line 'sep=,' for two or 'sep=;' for one",
                             in_quotes(first->text)));
}

}  // namespace

char find_separator(const std::vector<line>& head, const token_stream& file) {
  // Excel's "sep=;" line.
  const std::string_view first = head.front().text;
  if (first.size() >= 5 && lower_case(first.substr(0, 4)) == "sep=") return first[4];
  const char separator = likeliest_separator(head);
  return separator == ',' && comma_is_decimal(head, file) ? ';' : separator;
}

}  // namespace afesim::csv
