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
      dump_signal signal;
      signal.path = signal.name = column.name;
      signal.is_real = !column.is_logic;
      signal.width = column.is_logic ? 1 : 64;
      signal.channel = signals_.size();
      signals_.push_back(signal);
    }
  }

  const std::vector<dump_signal>& signals() const override { return signals_; }
  int unit_exponent() const override { return -12; }
  std::uint64_t zero_time() const override { return static_cast<std::uint64_t>(-earliest_ps_); }
  std::uint64_t start_time() const override { return time_of(0); }
  std::uint64_t end_time() const override { return time_of(table_.times_s.size() - 1); }
  const sample_table* table() const override { return &table_; }

  bool next(dump_change& change) override {
    while (cell_ < table_.times_s.size() * signals_.size()) {
      const std::size_t row = cell_ / signals_.size();
      const std::size_t channel = cell_++ % signals_.size();
      const sample_table::column& column = table_.columns[channel];
      const double value = column.values[row];
      // Only logic drops repeats: a repeated voltage may be the start of a ramp.
      if (column.is_logic && row > 0 && value == column.values[row - 1]) continue;
      change = {time_of(row), channel, column.is_logic ? (value == 0 ? "0" : "1") : "", value};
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
};

}  // namespace

std::unique_ptr<dump_reader> dump_of(sample_table samples) {
  return std::make_unique<table_dump>(std::move(samples));
}

void require_table_fits(const token_stream& file, std::size_t rows, std::size_t columns) {
  if (columns > limits::table_columns) {
    file.refuse(fmt::format("more columns than the limit of {}; save fewer signals",
                            limits::table_columns));
  }
  if (rows > limits::table_values / columns) {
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
