#include "testbenches/boards/column_wave.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace afesim {

std::optional<bool> ttl_level(double volts) {
  if (volts <= ttl_low_v || volts >= ttl_high_v) return volts >= ttl_high_v;
  return {};
}

// Whole picoseconds keep the corners on the kernel's ticks, and every slope within reason.
double column_wave::time_of(double written_s) const {
  return (std::round(written_s * 1e12) + std::round(offset_s_ * 1e12)) / 1e12;
}

waveform::piece column_wave::piece_at(double time_s) const {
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

std::optional<column_wave::edge> column_wave::next_edge() {
  for (; edge_row_ < column_.values.size(); ++edge_row_) {
    const double value = column_.values[edge_row_];
    const std::optional<bool> level = column_.is_logic ? value != 0 : ttl_level(value);
    if (!level || level == level_) continue;
    double time_s = time_of(table_.times_s[edge_row_]);
    if (level_ && !column_.is_logic) {
      const double beyond_v = value - (*level ? ttl_high_v : ttl_low_v);
      const double step_s = time_s - time_of(table_.times_s[edge_row_ - 1]);
      time_s -= step_s * beyond_v / (value - column_.values[edge_row_ - 1]);
    }
    level_ = level;
    return edge{time_s, *level};
  }
  return {};
}

}  // namespace afesim
