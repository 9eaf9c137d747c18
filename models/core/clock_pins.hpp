#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "afesim/periodic_signal.hpp"

#include "models/core/clock_engine.hpp"
#include "models/core/periodic_edges.hpp"

namespace afesim {

/// The signal on a pin, if it is periodic and at least that fast.
const periodic_signal* periodic_on(const input<bool>& pin, double slowest_hz);

/// The clock source of a chip that takes both edges of up to eight input pins. If a clock and
/// another pin change in the same delta cycle, the edge comes first.
///
/// If all are periodic_signals of one rate and the words go to the line socket, it needs no event
/// for an edge.
class clock_pins : public clock_source {
 public:
  /// A clock below `slowest_hz` gets its events. The arithmetic's after_clock_event() is called at
  /// the `other_events` too.
  clock_pins(clock_engine& engine, std::vector<input<bool>*> pins, double slowest_hz,
             std::vector<trigger> other_events = {});

 private:
  bool needs_events() const override;
  void start(bool with_events) override;
  void pass_edges() override;
  std::uint8_t pin_levels() const;
  void pass_present_edge();

  clock_engine& engine_;
  std::vector<input<bool>*> pins_;
  double slowest_hz_;
  std::vector<trigger> events_;
  std::vector<pin_reader<bool>> readers_;
  std::optional<periodic_edges> periodic_;  // without events
  std::uint8_t levels_ = 0;                 // as last passed on
};

}  // namespace afesim
