#pragma once

#include <array>
#include <cstdint>

#include <systemc>

namespace afesim {

/// A clock, or a pulse in each of its periods. Each edge's time comes from its number, so rounding
/// does not add up. Unlike an sc_clock it has events only for the edges that a process waits for,
/// and a chip that sends lines works its edges out instead.
class periodic_signal : public sc_core::sc_signal<bool> {
 public:
  struct shape {
    double hz = 0;
    double start = 0;    ///< of the first pulse, in periods
    double width = 0.5;  ///< in periods
    bool level = true;   ///< of the pulse
  };

  /// Throws std::invalid_argument for a shape that makes no sense.
  periodic_signal(const char* name, const shape& given);

  const shape& pulse() const { return shape_; }
  /// In units of the time resolution. Edges count from 0, and the even ones start a pulse.
  std::uint64_t time_of(std::uint64_t edge) const {
    const double periods =
        static_cast<double>(static_cast<std::int64_t>(edge / 2)) + whole_[edge % 2];
    const double time = unrounded_time(periods, fraction_[edge % 2], shape_.hz, ticks_per_s_);
    return time < 9e18 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(time))
                       : ~std::uint64_t{0};
  }
  /// The number of the first edge at or after a time.
  std::uint64_t first_edge_from(std::uint64_t time) const;
  bool level_before(std::uint64_t edge) const { return (edge % 2 != 0) == shape_.level; }

  const bool& read() const override;
  const bool& get_data_ref() const override { return read(); }
  bool event() const override;
  bool posedge() const override { return event() && read(); }
  bool negedge() const override { return event() && !read(); }
  const sc_core::sc_event& value_changed_event() const override;
  const sc_core::sc_event& default_event() const override { return value_changed_event(); }
  const sc_core::sc_event& posedge_event() const override;
  const sc_core::sc_event& negedge_event() const override;

 private:
  friend class periodic_edges;

  static double unrounded_time(double periods, double fraction, double hz, double ticks_per_s) {
    return (periods + fraction) / hz * ticks_per_s + 0.5;
  }
  void note_listener(bool level) const;
  void toggle();

  shape shape_;
  double ticks_per_s_;
  std::array<double, 2> whole_{}, fraction_{};  // of the periods before the first two edges
  std::uint64_t next_edge_ = 0;
  std::uint64_t due_ = 0, due_after_ = 0;  // that edge's time, and the next one's with an event
  std::array<bool, 2> toggles_to_{};       // by level
  mutable std::array<bool, 2> is_awaited_{};
  mutable bool present_level_ = false;
  mutable sc_core::sc_event wake_;
};

}  // namespace afesim
