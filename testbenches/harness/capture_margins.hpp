#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

#include "models/core/timebase.hpp"

namespace afesim::rtl {

/// The least set-up and hold time, in ticks. Both are negative for an edge inside the X window.
struct margins {
  static constexpr std::int64_t none = std::numeric_limits<std::int64_t>::max();
  std::int64_t setup = none, hold = none;

  bool is_known() const { return setup != none && hold != none; }
  bool is_met() const { return setup > 0 && hold >= 0; }
  void include(const margins& other) {
    setup = std::min(setup, other.setup);
    hold = std::min(hold, other.hold);
  }
};

/// Measures one bus against both edges of a clock, where they reach the RTL.
class margin_meter {
 public:
  void take_edge(ticks time, bool rises, bool counts) {
    edge& each = edges_[rises ? 1 : 0];
    each.last = counts ? time : never;
    if (counts && !is_unknown_)
      each.least.setup = std::min(each.least.setup, since(changed_at_, time));
  }

  void take_change(ticks time, bool is_unknown) {
    if (is_unknown && is_unknown_) return;
    for (edge& each : edges_) {
      if (each.last == never) continue;
      if (!is_unknown_) each.least.hold = std::min(each.least.hold, since(each.last, time));
      if (is_unknown_ && each.last > changed_at_)
        each.least.include({since(time, each.last), since(each.last, changed_at_)});
    }
    is_unknown_ = is_unknown;
    changed_at_ = time;
  }

  const margins& at(bool rising) const { return edges_[rising ? 1 : 0].least; }

 private:
  struct edge {
    ticks last = never;
    margins least;
  };

  static std::int64_t since(ticks from, ticks to) { return static_cast<std::int64_t>(to - from); }

  std::array<edge, 2> edges_;
  ticks changed_at_ = 0;
  bool is_unknown_ = false;
};

}  // namespace afesim::rtl
