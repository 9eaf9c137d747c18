#include "stimuli/dumps/sample_table.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/dumps/dump_formats.hpp"
#include "stimuli/util/limits.hpp"

namespace afesim {

namespace {

class table_dump : public dump_reader {
 public:
  explicit table_dump(sample_table samples)
      : table_(std::move(samples)), earliest_ps_(std::min<std::int64_t>(picoseconds(0), 0)) {
    for (const sample_table::column& column : table_.columns) {
      dump_signal& signal = signals_.emplace_back();
      signal.name = column.name;
      if (column.is_logic() || column.is_text()) signal.split_off_range();
      signal.path = column.scope + signal.name;
      signal.other_names = column.other_names;
      signal.is_text = column.is_text();
      signal.is_real = !column.is_logic() && !column.is_text();
      signal.width = signal.is_real ? 64 : std::max(column.width, 1U);
      signal.channel = signals_.size() - 1;
    }
    for (const std::size_t row : table_.restarts)
      gaps_.push_back({time_of(row - 1) + 1, time_of(row)});
  }

  const std::vector<dump_signal>& signals() const override { return signals_; }
  int unit_exponent() const override { return -12; }
  std::uint64_t zero_time() const override { return static_cast<std::uint64_t>(-earliest_ps_); }
  std::uint64_t start_time() const override { return time_of(0); }
  std::uint64_t end_time() const override { return time_of(table_.times_s.size() - 1); }
  const std::vector<dump_gap>& gaps() const override { return gaps_; }
  double sample_interval_s() const override { return table_.interval_s; }
  const sample_table* table() const override { return &table_; }

  bool next(dump_change& change) override {
    while (cell_ < table_.times_s.size() * signals_.size()) {
      const std::size_t row = cell_ / signals_.size();
      const std::size_t channel = cell_++ % signals_.size();
      const sample_table::column& column = table_.columns[channel];
      // A voltage keeps its repeats, as one may be the start of a ramp.
      const auto words = column.values.begin() + static_cast<std::ptrdiff_t>(row * column.words);
      if (!signals_[channel].is_real && row > 0 &&
          std::equal(words, words + column.words, words - column.words))
        continue;
      bits_.resize(column.width);
      for (unsigned bit = 0; bit < column.width; ++bit)
        bits_[column.width - 1 - bit] = column.bit_at(row, bit);
      change = {time_of(row), channel, bits_, *words};
      if (column.is_text()) change.text = column.texts[static_cast<std::size_t>(*words)];
      return true;
    }
    return false;
  }

 private:
  std::int64_t picoseconds(std::size_t row) const {
    return std::llround(table_.times_s[row] * 1e12);
  }
  std::uint64_t time_of(std::size_t row) const {
    return static_cast<std::uint64_t>(picoseconds(row) - earliest_ps_);
  }

  sample_table table_;
  std::int64_t earliest_ps_;
  std::vector<dump_signal> signals_;
  std::size_t cell_ = 0;
  std::vector<dump_gap> gaps_;
  std::string bits_;
};

}  // namespace

char sample_table::column::bit_at(std::size_t row, unsigned bit) const {
  const auto word =
      static_cast<std::uint64_t>(values[row * words + bit / word_bits]) >> bit % word_bits;
  return "01zx"[(word & 1) | (word >> (word_bits - 1) & 2)];
}

void sample_table::column::push_bits(std::string_view bits) {
  const char fill = bits[0] == '1' ? '0' : bits[0];
  for (unsigned first = 0; first < words * word_bits; first += word_bits) {
    std::uint64_t word = 0;
    for (unsigned bit = 0; bit < word_bits; ++bit) {
      if (fill == '0' && first + bit >= bits.size()) break;
      const char level = first + bit < bits.size() ? bits[bits.size() - 1 - first - bit] : fill;
      const bool is_unknown = level == 'x' || level == 'z';
      has_unknowns |= is_unknown;
      word |= ((level == '1' || level == 'x' ? 1U : 0U) |
               (is_unknown ? std::uint64_t{1} << word_bits : 0))
              << bit;
    }
    values.push_back(static_cast<double>(word));
  }
}

std::unique_ptr<dump_reader> dump_of(sample_table samples) {
  return std::make_unique<table_dump>(std::move(samples));
}

void add_node_name(sample_table::column& column) {
  if (matches("v(*)", column.name))
    column.other_names.push_back(column.name.substr(2, column.name.size() - 3));
}

void require_table_fits(const token_stream& file, std::size_t rows, std::size_t columns,
                        std::size_t row_values) {
  if (columns > limits::table_columns) {
    file.refuse(fmt::format("more columns than the limit of {}; save fewer signals",
                            limits::table_columns));
  }
  if (rows > limits::table_values / std::max(columns, row_values)) {
    file.refuse(fmt::format("more values than the limit of {} million; save a part, or a VCD",
                            limits::table_values / 1'000'000));
  }
}

void require_time_fits(const token_stream& file, double time_s) {
  if (std::abs(time_s) <= limits::table_seconds) return;
  file.refuse(
      fmt::format("a time of {:g} s is beyond the limit of {} s; count from the start of the "
                  "capture, and name the unit as in 'time (ns)'",
                  time_s, limits::table_seconds));
}

}  // namespace afesim
