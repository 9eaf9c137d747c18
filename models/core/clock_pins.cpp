#include "models/core/clock_pins.hpp"

#include <algorithm>
#include <utility>

namespace afesim {

const periodic_signal* periodic_on(const input<bool>& pin, double slowest_hz) {
  const auto* periodic = dynamic_cast<const periodic_signal*>(pin.get_interface());
  return periodic != nullptr && periodic->pulse().hz >= slowest_hz ? periodic : nullptr;
}

clock_pins::clock_pins(clock_engine& engine, std::vector<input<bool>*> pins, double slowest_hz,
                       std::vector<trigger> other_events)
    : engine_(engine),
      pins_(std::move(pins)),
      slowest_hz_(slowest_hz),
      events_(std::move(other_events)) {
  engine.set_source(*this);
}

bool clock_pins::needs_events() const {
  const periodic_signal* first = periodic_on(*pins_.front(), slowest_hz_);
  return !engine_.sends_lines() || first == nullptr ||
         std::any_of(pins_.begin(), pins_.end(), [&](const input<bool>* pin) {
           const periodic_signal* periodic = periodic_on(*pin, slowest_hz_);
           return periodic == nullptr || periodic->pulse().hz != first->pulse().hz;
         });
}

void clock_pins::start(bool with_events) {
  if (!with_events) {
    std::vector<const periodic_signal*> signals;
    signals.reserve(pins_.size());
    for (const input<bool>* pin : pins_) signals.push_back(periodic_on(*pin, slowest_hz_));
    periodic_.emplace(signals, periodic_edges::kind::all);
    return;
  }
  for (const input<bool>* pin : pins_) {
    events_.emplace_back(pin->value_changed_event());
    readers_.emplace_back(*pin).find_signal();
  }
  levels_ = pin_levels();
  const auto follow_clocks = [this] {
    pass_present_edge();
    engine_.after_clock_event();
  };
  method("follow_clocks", events_, follow_clocks, first_run::at_start);
}

void clock_pins::pass_edges() {
  // The kernel runs a delta cycle's processes in any order, so whoever makes a change takes the
  // edge.
  if (!periodic_) return pass_present_edge();
  // A periodic_signal's edge would show in the second delta cycle of its time.
  periodic_->pass(timebase::happened_before(1),
                  [this](const ticks* times, const std::uint8_t* levels, std::size_t count) {
                    engine_.take_past_edges(times, count, 1, levels);
                  });
}

std::uint8_t clock_pins::pin_levels() const {
  unsigned levels = 0;
  for (std::size_t i = 0; i < readers_.size(); ++i) levels |= readers_[i].read() ? 1U << i : 0;
  return static_cast<std::uint8_t>(levels);
}

void clock_pins::pass_present_edge() {
  const std::uint8_t before = std::exchange(levels_, pin_levels());
  if (levels_ != before) engine_.take_present_edge(levels_, output_stage::caller::sees_clock);
}

}  // namespace afesim
