#pragma once

#include <array>
#include <cstdint>

#include <systemc>

namespace afesim {

/// A clock, or a pulse in each of its periods. Each edge's time comes from its number, so rounding
/// does not add up. Unlike an sc_clock it has events only if a process waits for them, and a chip
/// that sends lines works its edges out instead.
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
    const double time = (periods + fraction_[edge % 2]) / shape_.hz * ticks_per_s_ + 0.5;
    return time < 9e18 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(time))
                       : ~std::uint64_t{0};
  }
  /// The number of the first edge at or after a time.
  std::uint64_t first_edge_from(std::uint64_t time) const;
  bool level_before(std::uint64_t edge) const { return (edge % 2 != 0) == shape_.level; }

  const bool& read() const override;
  const bool& get_data_ref() const override { return read(); }
  const sc_core::sc_event& value_changed_event() const override;
  const sc_core::sc_event& default_event() const override { return value_changed_event(); }
  const sc_core::sc_event& posedge_event() const override;
  const sc_core::sc_event& negedge_event() const override;

 private:
  void note_listener() const;
  void toggle();

  shape shape_;
  double ticks_per_s_;
  std::array<double, 2> whole_{}, fraction_{};  // of the periods before the first two edges
  std::uint64_t next_edge_ = 0;
  bool toggles_ = false;
  mutable bool present_level_ = false;
  mutable bool has_listener_ = false;
  mutable sc_core::sc_event listener_came_;
};

}  // namespace afesim
