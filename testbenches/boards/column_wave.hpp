#pragma once

#include <cstddef>
#include <optional>

#include "afesim/waveform.hpp"

#include "stimuli/dumps/sample_table.hpp"

namespace afesim {

inline constexpr double ttl_low_v = 0.8;
inline constexpr double ttl_high_v = 2.0;

/// Nothing between the two thresholds, where an input keeps its level.
std::optional<bool> ttl_level(double volts);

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

  piece piece_at(double time_s) const override;

  /// The column as a logic input, an edge at a time. The first gives the level that it starts at.
  std::optional<edge> next_edge();

 private:
  double time_of(double written_s) const;

  const sample_table& table_;
  const sample_table::column& column_;
  double offset_s_;
  mutable piece last_piece_;
  std::size_t edge_row_ = 0;
  std::optional<bool> level_;
};

}  // namespace afesim
