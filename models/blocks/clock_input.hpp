#pragma once

#include <optional>
#include <vector>

#include "models/blocks/pulse_meter.hpp"
#include "models/core/clock_pins.hpp"

namespace afesim {

/// The clock source of a chip that works at the rising edges of one pin, and the checks on that
/// clock. If another pin changes in the same delta cycle as an edge, the edge sees its new level.
///
/// A periodic_signal inside the limits needs no event for a falling edge, and none at all if the
/// words go to the line socket.
class clock_input : public clock_source {
 public:
  /// The arithmetic's after_clock_event() is called at each rising edge, unless the clock is
  /// periodic and at least `slowest_hz`.
  clock_input(clock_engine& engine, input<bool>& pin, const pulse_meter::rules& names,
              double slowest_hz)
      : engine_(engine), pin_(pin), meter_(engine.checks(), names), slowest_hz_(slowest_hz) {
    engine.set_source(*this);
  }

 private:
  bool needs_events() const override {
    return !engine_.sends_lines() || periodic_on(pin_, slowest_hz_) == nullptr;
  }

  void start(bool with_events) override {
    periodic_ = periodic_on(pin_, slowest_hz_);
    is_sound_ = periodic_ != nullptr && meter_.passes(periodic_->pulse());
    level_ = pin_.read();
    if (!with_events) {
      past_edges_.emplace(std::vector{periodic_},
                          is_sound_ ? periodic_edges::kind::rising : periodic_edges::kind::all);
    } else if (is_sound_) {
      method("follow_clock", {pin_.posedge_event()}, [this] { take_rising_edge(); });
    } else {
      method(
          "follow_clock", {pin_.value_changed_event()}, [this] { take_edge(); },
          first_run::at_start);
    }
  }

  // A periodic_signal's edge would show in the second delta cycle of its time, and see its changes.
  void pass_edges() override {
    if (!past_edges_) return;
    past_edges_->pass(timebase::happened_before(2),
                      [this](const ticks* times, const std::uint8_t* levels, std::size_t count) {
                        if (is_sound_) return engine_.take_past_edges(times, count);
                        engine_.check([&] { meter_.edges(times, count, levels[0] != 0); });
                        const std::size_t first = levels[0] != 0 ? 0 : 1;
                        engine_.take_past_edges(times + first, (count + 1 - first) / 2, 2);
                      });
  }

  std::size_t coming_edges(ticks until, ticks* times) override {
    if (periodic_ == nullptr) return 0;
    const std::uint64_t present = periodic_->first_edge_from(timebase::now());
    std::size_t count = 0;
    for (; count < batch_size - 1; ++count) {
      times[count] = periodic_->time_of(present + 2 * (count + 1));
      if (times[count] > until) break;
    }
    return count;
  }

  void take_edge() {
    if (level_ == pin_.read()) return;
    level_ = !level_;
    engine_.check([this] { meter_.edge(timebase::now(), level_); });
    if (level_) take_rising_edge();
  }

  void take_rising_edge() {
    engine_.latch_pins();
    engine_.take_present_edge(1, output_stage::caller::sees_clock);
    if (periodic_ == nullptr) engine_.after_clock_event();
  }

  clock_engine& engine_;
  input<bool>& pin_;
  pulse_meter meter_;
  double slowest_hz_;
  const periodic_signal* periodic_ = nullptr;
  bool is_sound_ = false;  // periodic, and inside its limits
  bool level_ = false;
  std::optional<periodic_edges> past_edges_;  // without events
};

}  // namespace afesim
