#pragma once

// The stages of the CSV reader: a line is split into cells, the first lines give the notes and the
// layout, and the layout is used to read the rows.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/dumps/token_stream.hpp"
#include "stimuli/util/quantity.hpp"

namespace afesim::csv {

using cells = std::vector<std::string_view>;

/// Gives trimmed, unquoted cells. The separator ' ' means any run of blanks. It stops one cell past
/// the limit on columns.
void split_line(std::string_view line, char separator, cells& into);

enum class dimension { unknown, seconds, volts, amperes, logic, count };

struct unit {
  dimension kind = dimension::unknown;
  int power = 0;  ///< of ten
};

/// Parses "mV", "Volt", "(us)" and "nanoseconds", in any letter case.
std::optional<unit> parse_unit(std::string_view text);

struct number {
  written_number written;
  std::optional<unit> stated_unit;
};

std::optional<number> parse_number(std::string_view cell);

inline bool is_number(std::string_view cell) {
  return parse_number(cell).has_value();
}
inline bool is_text(std::string_view cell) {
  return !cell.empty() && !is_number(cell);
}

/// "X", "zz" or the like.
bool is_unknown(std::string_view cell);

struct clock_time {
  std::int64_t seconds = 0;
  double fraction = 0;
};
/// Parses ISO 8601's date and time, with or without a zone, or a time of day alone.
std::optional<clock_time> parse_clock_time(std::string_view cell);

/// How a column of logic is written.
struct bus_format {
  unsigned base = 0;                   ///< 0 if each cell's prefix tells, and it is decimal without
  std::optional<unsigned> width = {};  ///< if its heading has a range
  bool is_provisional = false;         ///< the cells seen so far are the same in several radixes
};

/// Stands for ASCII, and any other radix whose cells are kept as they are written.
inline constexpr unsigned text_radix = 256;

/// 2, 8, 10, 16 or text_radix for "HEX", "signed dec" and the like.
std::optional<unsigned> parse_radix(std::string_view word);
/// The radix that a cell like 0x1f, 8'h1f or b101 is marked with; 0 if it has no mark.
unsigned marked_radix(std::string_view cell);
/// A cell as 0, 1, x and z, the leftmost first. Empty if it does not fit the format.
std::string bits_in(std::string_view cell, const bus_format& format);
/// True for a number, or for what can only be a cell of logic.
bool is_value(std::string_view cell);

/// A column's heading, split into name and unit.
struct heading {
  std::string name;
  std::optional<unit> stated_unit;
  std::string unknown_unit;  ///< bracketed text that is not a known unit
  bool names_time = false;
  bool may_name_time = false;  ///< also true of "X" and "t", which could be signals

  explicit heading(std::string_view text);
  bool is(dimension what) const { return stated_unit && stated_unit->kind == what; }
  bool is_axis() const { return may_name_time || is(dimension::seconds) || is(dimension::count); }
};

/// The metadata above or beside an instrument's samples that is needed to read them.
struct notes {
  std::optional<double> interval_s;
  std::optional<double> start_s;
  std::optional<unit> time_unit;
  std::vector<std::string> signal_units;
  std::vector<std::string> signal_names;
  std::map<std::string, unsigned> radixes;  ///< by heading
  /// The tool whose export this is, where its form needs knowing.
  enum class maker { unknown, sigrok, digilent, vivado, signaltap } tool = maker::unknown;

  /// Reads "key, value...", "key: value" and "key = value" anywhere in a row. True if the row
  /// starts with such a note.
  bool read_row(const cells& row);
  /// False for an unknown key, or a value that does not suit it.
  bool read(std::string_view key, const cells& values);
};

/// Strips a leading comment mark: #, ; or %.
std::string_view uncommented(std::string_view line);

struct line {
  std::size_t number;
  std::string text;
};

struct column {
  std::size_t index;  ///< of its cell in a row
  std::string title;  ///< as written; empty if it has none
  heading parsed_title{""};
  std::string scope = {};
  std::optional<bus_format> bus = {};
  bool has_clock_times = false;
  bool is_text = false;  ///< such as the names of states
};

/// Where a table's samples are, and what they mean.
struct layout {
  char separator = ',';
  std::size_t first_sample = 0;  ///< index into the head's lines
  std::size_t width = 0;         ///< the number of cells in a row
  std::vector<column> columns;   ///< those with numbers
  std::vector<column> skipped;   ///< those with a heading, but no numbers
  notes metadata;
};

// `head` is the file's first lines. These throw input_error if it is not a table, or is ambiguous.
char find_separator(const std::vector<line>& head, const token_stream& file);
layout find_layout(const std::vector<line>& head, const token_stream& file);

/// Turns sigrok's heading for channels that are named 0, 1, 2 into a note, so that it is no sample.
void note_numbered_channels(std::vector<line>& head, const token_stream& file);

/// Finds the columns of logic, text and clock times among `columns` and `skipped`. It reads the
/// rest of the file too, if the head leaves that open. `radixes` is a row of them, if there is one.
void find_buses(layout& format, const std::vector<line>& head, const cells& radixes,
                const token_stream& file);

/// A counting pass, which refuses an oversized table before it fills the disk. A pipe allows none.
void count_rows_ahead(const token_stream& file, const layout& format, std::size_t row_values = 0);

/// A column's numbers, in base units.
struct series : column {
  dimension kind = dimension::unknown;
  sample_table::column content = {};
  std::size_t first_unknown_line = 0;  ///< in a column of numbers
  bool has_only_bits = true;
  std::size_t first_decrease_line = 0;  ///< 0 if the values never decrease

  number_column& values() { return content.values; }
  const number_column& values() const { return content.values; }
  /// For a message: "column 'CH1'" or "column 2".
  std::string label() const;
};

/// Reads the samples among `head`, and the rest of the file. There is at least one row. Throws
/// input_error.
std::vector<series> read_rows(const std::vector<line>& head, token_stream& file,
                              const layout& format, const std::shared_ptr<page_store>& store);

}  // namespace afesim::csv
