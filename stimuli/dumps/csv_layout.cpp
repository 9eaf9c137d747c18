#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// True for a number, a malformed number, or a placeholder such as NaN or #REF!.
bool looks_numeric(std::string_view cell) {
  const std::size_t point = std::min(cell.find('.'), cell.size());
  const bool has_decimals =
      cell.size() > point + 3 && number_in<unsigned>(cell.substr(point + 1, 3));
  const bool is_sheet_error = starts_with(cell, "#") && (cell.back() == '!' || cell.back() == '?');
  return is_number(cell) || has_decimals || is_sheet_error ||
         is_among(lower_case(cell),
                  {"nan", "-nan", "inf", "-inf", "infinity", "-infinity", "n/a", "#n/a"});
}

std::string_view cell_at(const cells& row, std::size_t index) {
  return index < row.size() ? row[index] : std::string_view();
}

std::size_t filled_width(const cells& row) {
  const auto last = std::find_if(row.rbegin(), row.rend(), [](auto cell) { return !cell.empty(); });
  return static_cast<std::size_t>(row.rend() - last);
}

bool names_an_axis(const cells& row) {
  return std::any_of(row.begin(), row.end(),
                     [](auto cell) { return is_text(cell) && heading(cell).is_axis(); });
}

bool is_sample(const cells& row, std::size_t lead) {
  const std::string_view first = cell_at(row, lead);
  if (parse_clock_time(first)) return is_value(cell_at(row, lead + 1));
  return is_value(first) && !is_unknown(first) &&
         std::none_of(row.begin(), row.end(), [](auto cell) {
           return is_text(cell) && !is_unknown(cell) && heading(cell).is_axis();
         });
}

class layout_finder {
 public:
  layout_finder(const std::vector<line>& head, const token_stream& file)
      : head_(head), file_(file), rows_(head.size()) {}

  layout find() {
    split_rows();
    const std::size_t lead = leading_column();
    auto first = std::find_if(rows_.begin(), rows_.end(),
                              [lead](const cells& row) { return is_sample(row, lead); });
    // Below a row of radixes, a cell like SAMPLE is a state's name, and heads nothing.
    const auto radixes = std::find_if(rows_.begin(), first, [](const cells& row) {
      return matches("radix - *", cell_at(row, 0));
    });
    first = std::find_if(radixes, first,
                         [lead](const cells& row) { return is_number(cell_at(row, lead)); });
    if (first == rows_.end()) {
      const bool is_long = head_.size() == limits::table_head_lines;
      file_.refuse_at(
          1, "not a VCD, a SPICE raw file or a table: there is no row of numbers" +
                 (is_long ? fmt::format(" within the limit of {} lines", head_.size()) : ""));
    }
    // A first column may be unknown too. Alone, "X" would be a heading.
    while (first - rows_.begin() > 1 && is_unknown(cell_at(first[-1], lead)) &&
           filled_width(first[-2]) >= filled_width(first[-1]) &&
           std::all_of(first[-1].begin(),
                       first[-1].begin() + static_cast<std::ptrdiff_t>(filled_width(first[-1])),
                       is_value) &&
           !contains(first[-2][0], ":") && filled_width(first[-1]) == filled_width(*first))
      --first;
    layout_.first_sample = static_cast<std::size_t>(first - rows_.begin());
    count_cells(layout_.first_sample);
    for (std::size_t index = lead; index < layout_.width; ++index) {
      if (number_counts_[index] > 0) layout_.columns.push_back({index, ""});
    }
    read_headings();
    find_buses(layout_, head_, radixes_, file_);
    layout_.width = std::max(layout_.width, layout_.columns.back().index + 1);
    return std::move(layout_);
  }

 private:
  void split_rows() {
    layout_.separator = find_separator(head_, file_);
    for (std::size_t i = 0; i < head_.size(); ++i) {
      if (lower_case(head_[i].text.substr(0, 4)) == "sep=") continue;
      split_line(head_[i].text, layout_.separator, rows_[i]);
      require_table_fits(file_, 0, rows_[i].size());
    }
  }

  void count_cells(std::size_t from) {
    layout_.width = 0;
    for (std::size_t i = from; i < rows_.size(); ++i) {
      layout_.width = std::max(layout_.width, filled_width(rows_[i]));
    }
    number_counts_.assign(layout_.width + 1, 0);
    text_counts_.assign(layout_.width + 1, 0);
    for (std::size_t i = from; i < rows_.size(); ++i) {
      for (std::size_t index = 0; index < rows_[i].size(); ++index) {
        if (!rows_[i][index].empty())
          ++(is_value(rows_[i][index]) && (from != 0 || !is_unknown(rows_[i][index]))
                 ? number_counts_
                 : text_counts_)[index];
      }
    }
  }

  /// Notes may be to the side of the samples: a column of keys, one of values, and a gap.
  bool holds_notes(std::size_t index) const {
    return index > 0 && text_counts_[index - 1] > 0 && number_counts_[index - 1] == 0 &&
           number_counts_[index + 1] == 0 && index + 2 < layout_.width;
  }

  std::size_t leading_column() {
    count_cells(0);
    std::size_t index = 0;
    while (index < layout_.width && (number_counts_[index] == 0 || holds_notes(index))) ++index;
    return index;
  }

  /// The rows above the samples that may be headings, nearest first. Reads the notes too.
  std::vector<std::size_t> rows_above() {
    std::vector<std::size_t> above;
    for (std::size_t i = 0; i < layout_.first_sample; ++i) {
      cells& row = rows_[i];
      if (filled_width(row) == 0) continue;
      const std::string_view text = trimmed(head_[i].text);
      const std::string_view content = uncommented(text);
      // "#" may also head the rows' numbers, and "#N/A" is a value.
      const bool is_comment =
          content.size() != text.size() && text[0] != layout_.separator &&
          (row.front() != "#" || layout_.separator == ' ') &&
          (text[0] != '#' || contains(row.front(), " ") || !looks_numeric(row.front()));
      if (is_comment) split_line(content, layout_.separator, row);
      // Try the unsplit line first, as "Sample rate: 2,5 GHz" may contain the separator.
      const bool is_note = layout_.metadata.read_row({content}) || layout_.metadata.read_row(row);
      if (!is_note && (!is_comment || names_an_axis(row))) above.insert(above.begin(), i);
    }
    // Skip a line of dashes or a remark between the headings and the samples.
    const auto is_wide = [&](std::size_t i) { return filled_width(rows_[i]) > 1; };
    const auto wide = std::find_if(above.begin(), above.end(), is_wide);
    if (wide != above.end() && names_an_axis(rows_[*wide]) && spans_columns(rows_[*wide]) &&
        layout_.columns.size() > 1) {
      above.erase(above.begin(), wide);
    }
    return above;
  }

  template <class Test>
  bool in_any_column(const cells& row, Test test) const {
    return std::any_of(layout_.columns.begin(), layout_.columns.end(),
                       [&](const column& each) { return test(cell_at(row, each.index)); });
  }

  bool holds_units(const cells& row, const cells& row_above) const {
    const auto names_time = [](auto cell) { return heading(cell).may_name_time; };
    if (std::any_of(row.begin(), row.end(), names_time)) return false;
    const auto is_no_unit = [](auto cell) { return !cell.empty() && !parse_unit(cell); };
    if (!in_any_column(row, is_no_unit)) return in_any_column(row, is_text);
    return in_any_column(row_above, names_time) && spans_columns(row_above) &&
           !in_any_column(row, looks_numeric);
  }

  bool spans_columns(const cells& row) const {
    const std::size_t needed = layout_.columns.back().index + 1;
    if (layout_.separator == ' ') return row.size() == layout_.width;
    return filled_width(row) >= needed || (row.size() >= needed && names_an_axis(row));
  }

  /// Keeps a damaged first sample from being read as a heading, and a short heading as a title.
  void require_heading_or_title(std::size_t index) const {
    const cells& row = rows_[index];
    if (!names_an_axis(row) && in_any_column(row, looks_numeric) &&
        (layout_.separator != ' ' || spans_columns(row))) {
      const auto bad = std::find_if_not(row.begin(), row.end(), is_number);
      const std::string cause = bad == row.end() || bad->empty()
                                    ? "a cell is empty"
                                    : in_quotes(*bad) + " is not a number";
      file_.refuse_at(head_[index].number,
                      cause + "; mend this row, or put a row of names below it");
    }
    if (!spans_columns(row) &&
        (names_an_axis(row) || (layout_.separator == ',' && filled_width(row) > 1))) {
      file_.refuse_at(head_[index].number,
                      fmt::format("{} names stand above {} columns; name each, and put a number "
                                  "with a comma in quotes",
                                  filled_width(row), layout_.width));
    }
  }

  /// sigrok ends its row of units with the name of its trigger's column.
  std::optional<std::size_t> trigger_among_units(const cells& row) const {
    const std::size_t width = filled_width(row);
    if (width < 2 || row[width - 1] != "Trigger" || !parse_unit(row[width - 2])) return {};
    if (layout_.metadata.tool != notes::maker::sigrok &&
        !is_among(row[width - 2], {"logic", "V DC"}))
      return {};
    return width - 1;
  }

  void read_headings() {
    std::vector<std::size_t> above = rows_above();
    const auto is_no_radix = [](auto cell) { return !parse_radix(cell); };
    if (above.size() > 1 && (matches("radix - *", rows_[above[0]][0]) ||
                             !in_any_column(rows_[above[0]], is_no_radix))) {
      radixes_ = rows_[above[0]];
      above.erase(above.begin());
    }
    const std::optional<std::size_t> trigger =
        above.empty() ? std::nullopt : trigger_among_units(rows_[above[0]]);
    if (trigger) rows_[above[0]][*trigger] = "logic";
    // The row above a note that names the channels is another note.
    if (above.size() > 1 && !layout_.metadata.signal_names.empty() && above[0] - above[1] > 1)
      above.resize(1);
    const cells none;
    const cells& nearest_row = above.empty() ? none : rows_[above[0]];
    const cells& second_row = above.size() < 2 ? none : rows_[above[1]];
    const bool has_units = radixes_.empty() && holds_units(nearest_row, second_row);
    if (!above.empty() && !has_units) require_heading_or_title(above[0]);
    const cells& units = has_units ? nearest_row : none;
    const cells& candidate = has_units ? second_row : nearest_row;
    // Above a single column, text that a blank line follows is a title and not a name.
    const bool is_title = !has_units && !above.empty() &&
                          head_[above[0]].number + 1 < head_[layout_.first_sample].number &&
                          layout_.columns.size() == 1;
    const bool has_names = spans_columns(candidate) && !is_title &&
                           (names_an_axis(candidate) || !in_any_column(candidate, is_number));
    const cells& names = has_names ? candidate : none;

    if (!has_names && !has_units) read_notes_beside();
    for (column& each : layout_.columns) {
      each.title = each.index == trigger ? "Trigger" : cell_at(names, each.index);
      each.parsed_title = heading(each.title);
      const std::string_view unit_cell = cell_at(units, each.index);
      if (const std::optional<unit> given = parse_unit(unit_cell)) {
        each.parsed_title.stated_unit = given;
      } else if (!unit_cell.empty() && !each.parsed_title.stated_unit) {
        each.parsed_title.unknown_unit = unit_cell;
      }
    }
    for (std::size_t index = 0; index < names.size(); ++index) {
      const bool has_numbers = index < layout_.width && number_counts_[index] > 0;
      if (has_numbers || names[index].empty() || contains(names[index], "=")) continue;
      // A note may also have its value below it.
      if (layout_.metadata.read(names[index], {cell_at(units, index)})) continue;
      layout_.skipped.push_back({index, std::string(names[index])});
    }
    if (has_names) layout_.width = filled_width(names);
    layout_.width = std::max(layout_.width, layout_.columns.back().index + 1);
  }

  void read_notes_beside() {
    std::vector<column>& all = layout_.columns;
    const auto is_notes = [&](const column& each) { return holds_notes(each.index); };
    all.erase(std::remove_if(all.begin() + 1, all.end(), is_notes), all.end());
    for (std::size_t i = layout_.first_sample; i < rows_.size(); ++i) {
      for (std::size_t index = 0; index + 1 < rows_[i].size(); ++index) {
        if (is_text(rows_[i][index])) layout_.metadata.read(rows_[i][index], {rows_[i][index + 1]});
      }
    }
  }

  const std::vector<line>& head_;
  const token_stream& file_;
  std::vector<cells> rows_;
  std::vector<std::size_t> number_counts_;  // by column
  std::vector<std::size_t> text_counts_;
  cells radixes_;
  layout layout_;
};

}  // namespace

void note_numbered_channels(std::vector<line>& head, const token_stream& file) {
  notes said;
  auto first = head.begin();
  for (; first != head.end(); ++first) {
    const std::string_view content = uncommented(first->text);
    if (content.size() == trimmed(first->text).size() && !starts_with(content, "META ")) break;
    said.read_row({content});
  }
  if (first == head.end()) return;
  const auto cells_of = [](const line& each) { return split(each.text, ",;\t|\""); };
  const auto is_bit = [](const std::string& cell) { return cell == "0" || cell == "1"; };
  const auto has_only_bits = [&](const line& each) {
    const std::vector<std::string> row = cells_of(each);
    return std::all_of(row.begin(), row.end(), is_bit);
  };
  std::vector<std::string> names = cells_of(*first);
  if (said.tool == notes::maker::sigrok && !said.signal_names.empty()) {
    if (names.size() > said.signal_names.size() && names.back() == "Trigger") names.pop_back();
    if (names != said.signal_names || std::none_of(names.begin(), names.end(), is_value)) return;
    if (has_only_bits(*first)) {
      file.refuse_at(
          first->number,
          "this row could be the channels' names or a sample; export it with label=units, "
          "or rename the channels");
    }
    head.erase(first);
    return;
  }
  // Without notes, only its numbers show it: they rise, and nothing but bits is below them.
  const auto fails_to_rise = [](const std::string& one, const std::string& next) {
    const auto low = number_in<unsigned>(one), high = number_in<unsigned>(next);
    return !low || !high || *low >= *high;
  };
  if (first == head.begin() && head.size() > 3 && names.size() > 2 &&
      std::adjacent_find(names.begin(), names.end(), fails_to_rise) == names.end() &&
      std::all_of(first + 1, head.end(), has_only_bits))
    first->text = "; Channels: " + joined(names);
}

layout find_layout(const std::vector<line>& head, const token_stream& file) {
  return layout_finder(head, file).find();
}

}  // namespace afesim::csv
