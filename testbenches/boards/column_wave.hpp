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
    bool level;
  };

  /// `offset_s` is added to the table's times. The table must outlive this.
  column_wave(const sample_table& table, std::size_t column, double offset_s)
      : table_(table), column_(table.columns[column]), offset_s_(offset_s) {}

  piece piece_at(double time_s) const override {
    if (last_piece_.start_s <= time_s && time_s < last_piece_.end_s) return last_piece_;
    const std::vector<double>& times = table_.times_s;
    const std::vector<double>& volts = column_.values;
    const auto later = std::partition_point(times.begin(), times.end(),
                                            [&](double each) { return time_of(each) <= time_s; });
    if (later == times.begin()) return {0, time_of(*later), volts.front(), 0};
    const double start_s = time_of(later[-1]);
    if (later == times.end()) {
      return last_piece_ = {start_s, std::numeric_limits<double>::infinity(), volts.back(), 0};
    }
    const auto to = volts.begin() + (later - times.begin());
    const double end_s = time_of(*later);
    return last_piece_ = {start_s, end_s, to[-1], (*to - to[-1]) / (end_s - start_s)};
  }

  /// The column as a logic input, an edge at a time. The first gives the level that it starts at.
  std::optional<edge> next_edge(const logic_thresholds& input) {
    for (; edge_row_ < column_.values.size(); ++edge_row_) {
      const double value = column_.values[edge_row_];
      const std::optional<bool> level = column_.is_logic ? value != 0 : input.level_of(value);
      if (!level || level == level_) continue;
      double time_s = time_of(table_.times_s[edge_row_]);
      if (level_ && !column_.is_logic) {
        const double beyond_v = value - (*level ? input.high_v : input.low_v);
        const double step_s = time_s - time_of(table_.times_s[edge_row_ - 1]);
        time_s -= step_s * beyond_v / (value - column_.values[edge_row_ - 1]);
      }
      level_ = level;
      return edge{time_s, *level};
    }
    return {};
  }

 private:
  // Whole picoseconds keep the corners on the kernel's ticks, and every slope within reason.
  double time_of(double written_s) const {
    return (std::round(written_s * 1e12) + std::round(offset_s_ * 1e12)) / 1e12;
  }

  const sample_table& table_;
  const sample_table::column& column_;
  double offset_s_;
  mutable piece last_piece_;
  std::size_t edge_row_ = 0;
  std::optional<bool> level_;
};

}  // namespace afesim
