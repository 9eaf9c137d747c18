#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "stimuli/dumps/csv.hpp"
#include "stimuli/dumps/csv_survey.hpp"
#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::csv {

namespace {

/// SCPI instruments write 9.9E37 for a reading that they do not have.
constexpr double no_reading = 9e37;

class row_reader {
 public:
  row_reader(token_stream& file, const layout& format, const std::shared_ptr<page_store>& store)
      : file_(file), layout_(format) {
    constexpr unsigned word_bits = sample_table::column::word_bits, unsized_bits = 64;
    for (const column& each : format.columns) {
      series& added = columns_.emplace_back(
          series{each, each.has_clock_times ? dimension::seconds
                                            : each.parsed_title.stated_unit.value_or(unit{}).kind});
      added.values() = number_column(store);
      if (each.bus)
        added.content.words = (each.bus->width.value_or(unsized_bits) + word_bits - 1) / word_bits;
      if (each.bus) added.content.width = each.bus->width.value_or(1);
      row_values_ += added.content.words;
    }
  }

  std::vector<series> read(const std::vector<line>& head) {
    count_rows_ahead(file_, layout_, row_values_);
    for (std::size_t i = layout_.first_sample; i < head.size(); ++i) {
      read_row(head[i].text, head[i].number);
    }
    while (const std::optional<std::string_view> text = file_.next_line()) {
      is_ascii(*text) ? read_row(*text, file_.line_number())
                      : read_row(with_plain_signs(*text), file_.line_number());
    }
    if (columns_.front().values().empty()) refuse("the table has times, but no values");
    for (const series& each : columns_) {
      if (each.bus || each.first_unknown_line == 0 ||
          (each.has_only_bits &&
           (each.kind == dimension::unknown || each.kind == dimension::logic)))
        continue;
      file_.refuse_at(
          each.first_unknown_line,
          each.label() + " has an unknown cell, which only logic may; mend the row or remove it");
    }
    // Semicolons as separators imply a decimal comma.
    if (decimal_mark_ == ',' && !mark_is_certain_ && layout_.separator != ';') {
      file_.refuse_at(mark_line_, "the comma in " + mark_cell_ +
                                      " could mark decimals or thousands; save the table with "
                                      "decimal points, or with semicolons");
    }
    return std::move(columns_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { file_.refuse_at(line_, cause); }

  void read_row(std::string_view text, std::size_t line_number) {
    line_ = line_number;
    split_line(text, layout_.separator, row_);
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    if (std::none_of(row_.begin(), row_.end(), is_filled) || starts_with(text, "# ")) return;
    check_cell_count();
    if (lacks_values()) return;
    require_table_fits(file_, ++rows_, columns_.size(), row_values_);
    for (series& each : columns_) {
      const std::string_view cell = row_[each.index];
      if (each.is_text) {
        read_text(cell, each);
        continue;
      }
      if (each.bus || (is_unknown(cell) && !each.parsed_title.is_axis())) {
        read_logic(cell, each);
        continue;
      }
      const double value = each.has_clock_times ? clock_time_of(cell, each) : value_of(cell, each);
      each.has_only_bits &= value == 0 || value == 1;
      if (each.first_decrease_line == 0 && !each.values().empty() && value < each.values().back()) {
        each.first_decrease_line = line_;
      }
      each.values().push_back(value);
    }
  }

  void read_text(std::string_view cell, series& into) {
    std::vector<std::string>& texts = into.content.texts;
    const auto [known, is_new] =
        text_indexes_.try_emplace({into.index, std::string(cell)}, texts.size());
    if (is_new) {
      texts.emplace_back(cell);
      text_bytes_ += cell.size();
    }
    if (text_bytes_ > limits::table_text_bytes) {
      refuse(fmt::format("more different texts than the limit of {} MiB; export {} in hex",
                         limits::table_text_bytes / limits::mib, into.label()));
    }
    into.has_only_bits = false;
    into.values().push_back(static_cast<double>(known->second));
  }

  void read_logic(std::string_view cell, series& into) const {
    if (into.bus && into.bus->is_provisional && depends_on_radix(cell)) {
      refuse(
          fmt::format("{} has {}, but its first rows do not show its radix; add [hex], [dec] or "
                      "[bin] to its heading, or give a file in place of a pipe",
                      into.label(), in_quotes(cell)));
    }
    const std::string bits = bits_in(cell, into.bus.value_or(bus_format{}));
    if (bits.empty() ||
        bits.size() > std::size_t{into.content.words} * sample_table::column::word_bits) {
      const unsigned base = into.bus->base == 0 ? 10 : into.bus->base;
      refuse(
          fmt::format("{} has {}, which is no {}-bit number in base {}; mend the row, or end the "
                      "heading with its range and radix, as in 'data[7:0] [hex]'",
                      into.label(), in_quotes(cell), into.bus->width.value_or(64), base));
    }
    if (into.first_unknown_line == 0) into.first_unknown_line = line_;
    if (into.bus)
      into.content.width = std::max(into.content.width, static_cast<unsigned>(bits.size()));
    into.content.push_bits(bits);
  }

  /// From the first row's.
  double clock_time_of(std::string_view cell, const series& into) {
    const std::optional<clock_time> time = parse_clock_time(cell);
    if (!time)
      refuse(fmt::format(
          "{} has {}, which is no time like 2026-03-04T10:15:00.5Z; mend the row or remove it",
          into.label(), in_quotes(cell)));
    if (rows_ == 1) first_time_ = *time;
    return static_cast<double>(time->seconds - first_time_.seconds) +
           (time->fraction - first_time_.fraction);
  }

  void check_cell_count() const {
    if (row_.size() <= columns_.back().index) {
      refuse(fmt::format(
          "{} has {} of {} cells; is the file truncated?",
          parse_number(row_.front()) ? "the row" : in_quotes(row_.front()) + " is no sample, and",
          row_.size(), columns_.back().index + 1));
    }
    for (std::size_t index = layout_.width; index < row_.size(); ++index) {
      if (!parse_number(row_[index])) continue;
      refuse(fmt::format("the row has more than {} cells; put a number with a comma in quotes",
                         layout_.width));
    }
    for (const column& each : layout_.skipped) {
      if (each.index >= row_.size()) break;
      if (!parse_number(row_[each.index])) continue;
      refuse(fmt::format("column {} has its first number only here; fill it or remove it",
                         in_quotes(each.title)));
    }
  }

  /// An oscilloscope may write times for its whole screen, and values for only a part of it.
  bool lacks_values() {
    const auto is_empty = [&](const series& each) { return row_[each.index].empty(); };
    if (columns_.size() > 1 && std::all_of(columns_.begin() + 1, columns_.end(), is_empty)) {
      if (gap_line_ == 0 && !columns_.front().values().empty()) gap_line_ = line_;
      return true;
    }
    if (gap_line_ != 0) file_.refuse_at(gap_line_, "the row has no values; fill it or remove it");
    return false;
  }

  double value_of(std::string_view cell, series& into) {
    const std::optional<number> found = parse_number(cell);
    if (!found) {
      refuse(fmt::format(
          "{} {}; mend the row or remove it", into.label(),
          cell.empty() ? "is empty" : "has " + in_quotes(cell) + ", which is not a number"));
    }
    check_decimal_mark(found->written, cell);
    const unit in = found->stated_unit.value_or(into.parsed_title.stated_unit.value_or(unit{}));
    if (into.kind == dimension::unknown) into.kind = in.kind;
    if (in.kind != dimension::unknown && in.kind != into.kind) {
      refuse(fmt::format("{} does not have the unit of {}", in_quotes(cell), into.label()));
    }
    const double value = times_ten_to(found->written.value, in.power);
    if (std::abs(value) >= no_reading) {
      refuse(fmt::format("{} has {}, an instrument's mark for no reading; was it out of range?",
                         into.label(), in_quotes(cell)));
    }
    return value;
  }

  /// A file must keep to one decimal mark: next to 0,5, the cell 1.234 could mean 1234.
  void check_decimal_mark(const written_number& written, std::string_view cell) {
    if (written.decimal_mark == '\0') return;
    if (decimal_mark_ == '\0') {
      decimal_mark_ = written.decimal_mark;
      mark_cell_ = in_quotes(cell);
      mark_line_ = line_;
    } else if (written.decimal_mark != decimal_mark_) {
      refuse(
          fmt::format("{} and line {}'s {} mix comma and point; use one decimal mark, and none "
                      "for thousands",
                      in_quotes(cell), mark_line_, mark_cell_));
    }
    mark_is_certain_ |= !written.comma_is_ambiguous;
  }

  token_stream& file_;
  const layout& layout_;
  std::vector<series> columns_;
  cells row_;
  std::size_t line_ = 0;
  std::size_t rows_ = 0, row_values_ = 0;
  std::map<std::pair<std::size_t, std::string>, std::size_t> text_indexes_;  // by column and text
  std::size_t text_bytes_ = 0;
  clock_time first_time_;
  std::size_t gap_line_ = 0;
  char decimal_mark_ = '\0';
  bool mark_is_certain_ = false;
  std::string mark_cell_;
  std::size_t mark_line_ = 0;
};

}  // namespace

std::string series::label() const {
  return title.empty() ? fmt::format("column {}", index + 1) : "column " + in_quotes(title);
}

void count_rows_ahead(const token_stream& file, const layout& format, std::size_t row_values) {
  if (!file.can_be_read_again()) return;
  token_stream ahead(file.path());
  std::size_t lines = 0;
  while (ahead.next_line()) {
    if (++lines > format.first_sample)
      require_table_fits(ahead, lines - format.first_sample, format.columns.size(), row_values);
  }
}

std::vector<series> read_rows(const std::vector<line>& head, token_stream& file,
                              const layout& format, const std::shared_ptr<page_store>& store) {
  return row_reader(file, format, store).read(head);
}

}  // namespace afesim::csv
