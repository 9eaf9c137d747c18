#include "stimuli/dumps/csv_layout.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// A number, what a program writes where it has none, or a number with something wrong about it.
bool stands_for_number(std::string_view cell) {
  const std::size_t point = std::min(cell.find('.'), cell.size());
  const bool has_decimals =
      cell.size() > point + 3 && number_in<unsigned>(cell.substr(point + 1, 3));
  const bool is_sheet_error = starts_with(cell, "#") && (cell.back() == '!' || cell.back() == '?');
  return is_number(cell) || has_decimals || is_sheet_error ||
         is_among(lower_case(cell),
                  {"nan", "-nan", "inf", "-inf", "infinity", "-infinity", "n/a", "#n/a"});
}

std::string_view cell_at(const cells& row, std::size_t place) {
  return place < row.size() ? row[place] : std::string_view();
}

std::size_t filled_width(const cells& row) {
  const auto last = std::find_if(row.rbegin(), row.rend(), [](auto cell) { return !cell.empty(); });
  return static_cast<std::size_t>(row.rend() - last);
}

bool names_an_axis(const cells& row) {
  return std::any_of(row.begin(), row.end(),
                     [](auto cell) { return is_text(cell) && heading(cell).is_axis(); });
}

class layout_finder {
 public:
  layout_finder(const std::vector<line>& head, const token_stream& file)
      : head_(head), file_(file), rows_(head.size()) {}

  layout find() {
    split_rows();
    const std::size_t lead = leading_column();
    const auto is_sample = [lead](const cells& row) {
      return is_number(cell_at(row, lead)) && !names_an_axis(row);
    };
    const auto first = std::find_if(rows_.begin(), rows_.end(), is_sample);
    if (first == rows_.end()) {
      const bool is_long = head_.size() == limits::table_head_lines;
      file_.refuse_at(
          1, "not a VCD, a SPICE raw file or a table: there is no row of numbers" +
                 (is_long ? fmt::format(" within the limit of {} lines", head_.size()) : ""));
    }
    found_.first_sample = static_cast<std::size_t>(first - rows_.begin());
    count_cells(found_.first_sample);
    for (std::size_t place = lead; place < found_.width; ++place) {
      if (numbers_[place] > 0) found_.columns.push_back({place, ""});
    }
    read_headings();
    return std::move(found_);
  }

 private:
  void split_rows() {
    found_.separator = find_separator(head_, file_);
    for (std::size_t i = 0; i < head_.size(); ++i) {
      if (lower_case(head_[i].text.substr(0, 4)) == "sep=") continue;
      split_line(head_[i].text, found_.separator, rows_[i]);
      require_table_fits(file_, 0, rows_[i].size());
    }
  }

  void count_cells(std::size_t from) {
    found_.width = 0;
    for (std::size_t i = from; i < rows_.size(); ++i) {
      found_.width = std::max(found_.width, filled_width(rows_[i]));
    }
    numbers_.assign(found_.width + 1, 0);
    texts_.assign(found_.width + 1, 0);
    for (std::size_t i = from; i < rows_.size(); ++i) {
      for (std::size_t place = 0; place < rows_[i].size(); ++place) {
        if (!rows_[i][place].empty()) ++(is_number(rows_[i][place]) ? numbers_ : texts_)[place];
      }
    }
  }

  /// Notes may stand beside the samples: a column of keys, one of values, and a gap.
  bool holds_notes(std::size_t place) const {
    return place > 0 && texts_[place - 1] > 0 && numbers_[place - 1] == 0 &&
           numbers_[place + 1] == 0 && place + 2 < found_.width;
  }

  std::size_t leading_column() {
    count_cells(0);
    std::size_t place = 0;
    while (place < found_.width && (numbers_[place] == 0 || holds_notes(place))) ++place;
    return place;
  }

  /// The rows above the samples that may be headings, nearest first. The notes go to `stated`.
  std::vector<std::size_t> rows_above() {
    std::vector<std::size_t> above;
    for (std::size_t i = 0; i < found_.first_sample; ++i) {
      cells& row = rows_[i];
      if (filled_width(row) == 0) continue;
      const std::string_view text = trimmed(head_[i].text);
      const std::string_view bare = uncommented(text);
      // "#" may also head the rows' numbers, and "#N/A" is a value.
      const bool is_comment =
          bare.size() != text.size() && text[0] != found_.separator &&
          (row.front() != "#" || found_.separator == ' ') &&
          (text[0] != '#' || contains(row.front(), " ") || !stands_for_number(row.front()));
      if (is_comment) split_line(bare, found_.separator, row);
      // The whole line goes first, as a note like "Sample rate: 2,5 GHz" knows nothing of cells.
      const bool is_note = found_.stated.take_row({bare}) || found_.stated.take_row(row);
      if (!is_note && (!is_comment || names_an_axis(row))) above.insert(above.begin(), i);
    }
    // A rule or a remark may stand between the headings and the samples.
    const auto is_wide = [&](std::size_t i) { return filled_width(rows_[i]) > 1; };
    const auto wide = std::find_if(above.begin(), above.end(), is_wide);
    if (wide != above.end() && names_an_axis(rows_[*wide]) && spans_columns(rows_[*wide]) &&
        found_.columns.size() > 1) {
      above.erase(above.begin(), wide);
    }
    return above;
  }

  template <class Test>
  bool in_any_column(const cells& row, Test test) const {
    return std::any_of(found_.columns.begin(), found_.columns.end(),
                       [&](const column& each) { return test(cell_at(row, each.place)); });
  }

  bool holds_units(const cells& row, const cells& row_above) const {
    const auto names_time = [](auto cell) { return heading(cell).may_name_time; };
    if (std::any_of(row.begin(), row.end(), names_time)) return false;
    const auto is_no_unit = [](auto cell) { return !cell.empty() && !unit_named(cell); };
    if (!in_any_column(row, is_no_unit)) return in_any_column(row, is_text);
    return in_any_column(row_above, names_time) && spans_columns(row_above) &&
           !in_any_column(row, stands_for_number);
  }

  bool spans_columns(const cells& row) const {
    const std::size_t needed = found_.columns.back().place + 1;
    if (found_.separator == ' ') return row.size() == found_.width;
    return filled_width(row) >= needed || (row.size() >= needed && names_an_axis(row));
  }

  /// A damaged first sample must not pass for a heading, nor a short heading for a title.
  void require_heading_or_title(std::size_t index) const {
    const cells& row = rows_[index];
    if (!names_an_axis(row) && in_any_column(row, stands_for_number) &&
        (found_.separator != ' ' || spans_columns(row))) {
      const auto odd = std::find_if_not(row.begin(), row.end(), is_number);
      file_.refuse_at(head_[index].number,
                      (odd == row.end() || odd->empty() ? "a cell is empty"
                                                        : in_quotes(*odd) + " is not a number") +
                          "; mend this row, or put a row of names below it");
    }
    if (!spans_columns(row) &&
        (names_an_axis(row) || (found_.separator == ',' && filled_width(row) > 1))) {
      file_.refuse_at(head_[index].number,
                      fmt::format("{} names stand above {} columns; name each, and put a number "
                                  "with a comma in quotes",
                                  filled_width(row), found_.width));
    }
  }

  void read_headings() {
    const std::vector<std::size_t> above = rows_above();
    const cells none;
    const cells& nearest_row = above.empty() ? none : rows_[above[0]];
    const cells& second_row = above.size() < 2 ? none : rows_[above[1]];
    const bool has_units = holds_units(nearest_row, second_row);
    if (!above.empty() && !has_units) require_heading_or_title(above[0]);
    const cells& units = has_units ? nearest_row : none;
    const cells& candidate = has_units ? second_row : nearest_row;
    // A blank line sets a title apart.
    const bool is_apart = !has_units && !above.empty() &&
                          head_[above[0]].number + 1 < head_[found_.first_sample].number &&
                          found_.columns.size() == 1;
    const bool has_names = spans_columns(candidate) && !is_apart &&
                           (names_an_axis(candidate) || !in_any_column(candidate, is_number));
    const cells& names = has_names ? candidate : none;

    if (!has_names && !has_units) take_notes_beside();
    for (column& each : found_.columns) {
      each.title = cell_at(names, each.place);
      each.meaning = heading(each.title);
      const std::string_view unit_cell = cell_at(units, each.place);
      if (const std::optional<unit> given = unit_named(unit_cell)) {
        each.meaning.own_unit = given;
      } else if (!unit_cell.empty() && !each.meaning.own_unit) {
        each.meaning.strange_unit = unit_cell;
      }
    }
    for (std::size_t place = 0; place < names.size(); ++place) {
      const bool has_numbers = place < found_.width && numbers_[place] > 0;
      if (has_numbers || names[place].empty() || contains(names[place], "=")) continue;
      // A note may also have its value below it.
      if (found_.stated.take(names[place], {cell_at(units, place)})) continue;
      found_.skipped.push_back({place, std::string(names[place])});
    }
    if (has_names) found_.width = filled_width(names);
    found_.width = std::max(found_.width, found_.columns.back().place + 1);
  }

  void take_notes_beside() {
    std::vector<column>& all = found_.columns;
    all.erase(std::remove_if(all.begin() + 1, all.end(),
                             [&](const column& each) { return holds_notes(each.place); }),
              all.end());
    for (std::size_t i = found_.first_sample; i < rows_.size(); ++i) {
      for (std::size_t place = 0; place + 1 < rows_[i].size(); ++place) {
        if (is_text(rows_[i][place])) found_.stated.take(rows_[i][place], {rows_[i][place + 1]});
      }
    }
  }

  const std::vector<line>& head_;
  const token_stream& file_;
  std::vector<cells> rows_;
  std::vector<std::size_t> numbers_;  // by column
  std::vector<std::size_t> texts_;
  layout found_;
};

}  // namespace

layout find_layout(const std::vector<line>& head, const token_stream& file) {
  return layout_finder(head, file).find();
}

}  // namespace afesim::csv
