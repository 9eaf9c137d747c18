#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>

#include "afesim/waveform.hpp"

#include "models/core/description.hpp"
#include "stimuli/dumps/sample_table.hpp"

namespace afesim {

/// A table's column as a pin sees it: straight between the samples, and steady outside them.
class column_wave : public waveform {
 public:
  struct edge {
    double time_s;
    char level;  ///< 0, 1, x or z
  };

  /// `offset_s` is added to the table's times. Of logic, it follows one bit.
  column_wave(const sample_table& table, const sample_table::column& column, unsigned bit,
              double offset_s)
      : times_s_(table.times_s), column_(column), bit_(bit), offset_s_(offset_s) {}

  piece piece_at(double time_s) const override {
    if (last_piece_.start_s <= time_s && time_s < last_piece_.end_s) return last_piece_;
    const number_column& volts = column_.values;
    const std::size_t later = first_row_after(time_s);
    if (later == 0) return {0, time_of(0), volts.front(), 0};
    const double start_s = time_of(later - 1), from_v = volts[later - 1];
    if (later == times_s_.size())
      return last_piece_ = {start_s, std::numeric_limits<double>::infinity(), from_v, 0};
    const double end_s = time_of(later);
    return last_piece_ = {start_s, end_s, from_v, (volts[later] - from_v) / (end_s - start_s)};
  }

  /// The column as a logic input, an edge at a time. The first gives the level that it starts at.
  std::optional<edge> next_edge(const logic_thresholds& input) {
    for (; edge_row_ < times_s_.size(); ++edge_row_) {
      const double value = column_.values[edge_row_];
      const std::optional<bool> is_high = input.level_of(value);
      const char level = column_.is_logic() ? column_.bit_at(edge_row_, bit_)
                                            : (!is_high   ? level_
                                               : *is_high ? '1'
                                                          : '0');
      if (level == level_) continue;
      double time_s = time_of(edge_row_);
      if (level_ != 'x' && !column_.is_logic()) {
        const double beyond_v = value - (level == '1' ? input.high_v : input.low_v);
        time_s -=
            (time_s - time_of(edge_row_ - 1)) * beyond_v / (value - column_.values[edge_row_ - 1]);
      }
      level_ = level;
      return edge{time_s, level};
    }
    return {};
  }

 private:
  // Whole picoseconds keep the corners on the kernel's ticks, and every slope within reason.
  double time_of(std::size_t row) const {
    return (std::round(times_s_[row] * 1e12) + std::round(offset_s_ * 1e12)) / 1e12;
  }

  // Searches outwards from the last row that was found, as far rows may be on the disk.
  std::size_t first_row_after(double time_s) const {
    std::size_t low = found_row_, high = found_row_;
    for (std::size_t step = 1; low > 0 && time_of(low - 1) > time_s; step *= 2)
      high = low - 1, low -= std::min(low, step);
    for (std::size_t step = 1; high < times_s_.size() && time_of(high) <= time_s; step *= 2)
      low = high + 1, high = std::min(high + step, times_s_.size());
    while (low < high) {
      const std::size_t middle = (low + high) / 2;
      time_of(middle) <= time_s ? low = middle + 1 : high = middle;
    }
    return found_row_ = low;
  }

  // Copies, so that each pin has its own place in the pages.
  number_column times_s_;
  sample_table::column column_;
  unsigned bit_;
  double offset_s_;
  mutable piece last_piece_;
  mutable std::size_t found_row_ = 0;
  std::size_t edge_row_ = 0;
  char level_ = 'x';
};

}  // namespace afesim
