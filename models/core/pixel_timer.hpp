#pragma once

#include <array>
#include <functional>
#include <utility>
#include <vector>

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"

namespace afesim {

/// The process that moves some of a chip's pixel-rate outputs, and its timer.
///
/// A simulator that steps the kernel may take the timer over, which spares it the kernel's
/// scheduler at every clock. So the body must not notify an event immediately.
class pixel_timer : public sc_core::sc_object {
 public:
  /// The body also runs at the `other_events`. Each run must set the timer again.
  template <class Body>
  pixel_timer(const char* name, std::vector<trigger> other_events, Body body)
      : sc_object(name), body_(body) {
    other_events.emplace_back(wake_);
    method(sc_core::sc_gen_unique_name(name), other_events, [this, body] {
      due_ = never;
      body();
    });
  }

  /// Does nothing if it is due earlier. The present time means the next delta cycle.
  void set(ticks due) {
    if (due >= due_) return;
    due_ = due;
    if (is_taken_over_) return;
    const ticks now = timebase::now(), delay = due > now ? due - now : 0;
    sc_core::sc_time& known = delays_[delay % delays_.size()];
    if (known.value() != delay) known = sc_core::sc_time::from_value(delay);
    wake_.notify(known);
  }
  /// Runs the body in this delta cycle.
  void set_off() {
    if (std::exchange(due_, 0) != 0 && !is_taken_over_) wake_.notify();
  }

  // For the simulator.
  /// Call it before the kernel starts.
  void take_over() { is_taken_over_ = true; }
  ticks due() const { return due_; }
  /// Call it between delta cycles, once the kernel has come to the time.
  void fire() {
    due_ = never;
    body_();
  }

 private:
  std::function<void()> body_;
  sc_core::sc_event wake_;
  // A few recur, and making one is a call into the library.
  std::array<sc_core::sc_time, 64> delays_;
  ticks due_ = never;
  bool is_taken_over_ = false;
};

}  // namespace afesim
