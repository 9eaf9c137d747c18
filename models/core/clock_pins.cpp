#include "models/core/clock_pins.hpp"

#include <algorithm>
#include <utility>

namespace afesim {

namespace {

const periodic_signal* periodic_on(const input<bool>& pin) {
  return dynamic_cast<const periodic_signal*>(pin.get_interface());
}

}  // namespace

clock_pins::clock_pins(clock_engine& engine, const std::vector<input<bool>*>& pins, tie rule,
                       double slowest_hz, std::vector<trigger> other_events)
    : engine_(engine), rule_(rule), slowest_hz_(slowest_hz), events_(std::move(other_events)) {
  for (input<bool>* pin : pins) clocks_.push_back({pin});
  engine.set_source(*this);
}

bool clock_pins::needs_events() const {
  return !engine_.sends_lines() ||
         std::any_of(clocks_.begin(), clocks_.end(), [this](const clock& each) {
           const periodic_signal* periodic = periodic_on(*each.pin);
           return periodic == nullptr || periodic->pulse().hz < slowest_hz_;
         });
}

void clock_pins::start(bool with_events) {
  with_events_ = with_events;
  levels_ = pin_levels();
  if (!with_events) {
    for (clock& each : clocks_) {
      each.periodic = periodic_on(*each.pin);
      each.due = each.periodic->time_of(0);
    }
    return;
  }
  for (const clock& each : clocks_) events_.emplace_back(each.pin->value_changed_event());
  const auto follow_clocks = [this] {
    pass_present_edge();
    engine_.after_clock_event();
  };
  method("follow_clocks", events_, follow_clocks, first_run::at_start);
}

// The kernel runs a delta cycle's processes in any order. So with `edge_first`, whoever makes a
// change takes the edge; and with `pin_first`, the edge reads the other pins.
void clock_pins::pass_edges() {
  if (!with_events_) return pass_periodic_edges();
  if (rule_ == tie::edge_first) pass_present_edge();
}

std::uint8_t clock_pins::pin_levels() const {
  unsigned levels = 0;
  for (std::size_t i = 0; i < clocks_.size(); ++i) levels |= clocks_[i].pin->read() ? 1U << i : 0;
  return static_cast<std::uint8_t>(levels);
}

void clock_pins::pass_present_edge() {
  const std::uint8_t before = std::exchange(levels_, pin_levels());
  if (levels_ == before) return;
  if (rule_ == tie::pin_first && (levels_ & ~before) != 0) engine_.latch_pins();
  engine_.take_present_edge(levels_, output_stage::caller::sees_clock);
}

// A periodic_signal's edge would show in the second delta cycle of its time.
void clock_pins::pass_periodic_edges() {
  const ticks until = timebase::happened_before(rule_ == tie::edge_first ? 1 : 2);
  for (;;) {
    ticks time = never;
    for (const clock& each : clocks_) time = std::min(time, each.due);
    if (time >= until) return;
    unsigned levels = 0;
    for (std::size_t i = 0; i < clocks_.size(); ++i) {
      clock& each = clocks_[i];
      while (each.due == time) each.due = each.periodic->time_of(++each.next_edge);
      levels |= each.periodic->level_before(each.next_edge) ? 1U << i : 0;
    }
    engine_.take_past_edge(time, static_cast<std::uint8_t>(levels));
  }
}

}  // namespace afesim
