#pragma once

#include <cstdint>
#include <vector>

#include "afesim/periodic_signal.hpp"

#include "models/core/clock_engine.hpp"

namespace afesim {

/// The clock source of a chip that is clocked from outside: up to eight input pins.
///
/// If all are periodic_signals and the words go to the line socket, it needs no event for an edge.
class clock_pins : public clock_source {
 public:
  /// What comes first, if a clock and another pin change in the same delta cycle.
  enum class tie {
    edge_first,
    pin_first,  ///< for a chip that reads its pins at rising edges
  };

  /// A clock below `slowest_hz` gets its events. The arithmetic's after_clock_event() is called at
  /// the `other_events` too.
  clock_pins(clock_engine& engine, const std::vector<input<bool>*>& pins, tie rule,
             double slowest_hz, std::vector<trigger> other_events = {});

 private:
  struct clock {
    input<bool>* pin;
    const periodic_signal* periodic = nullptr;
    std::uint64_t next_edge = 0;
    ticks due = 0;
  };

  bool needs_events() const override;
  void start(bool with_events) override;
  void pass_edges() override;
  std::uint8_t pin_levels() const;
  void pass_present_edge();
  void pass_periodic_edges();

  clock_engine& engine_;
  std::vector<clock> clocks_;
  tie rule_;
  double slowest_hz_;
  std::vector<trigger> events_;
  bool with_events_ = true;
  std::uint8_t levels_ = 0;  // as last passed on
};

}  // namespace afesim
