#pragma once

#include <algorithm>
#include <vector>

#include "afesim/tda8752.hpp"

#include "models/blocks/pulse_meter.hpp"
#include "models/tda8752/corner.hpp"
#include "models/tda8752/register_file.hpp"

namespace afesim::tda8752 {

/// CKEXT's checks, and its way to the clock switch, which takes longer than a period.
class ckext_input {
 public:
  ckext_input(checker& checks, const parameters& given, const register_file& registers)
      : registers_(registers),
        meter_(checks, {"ckext_high", "ckext_low", "ckext_rate"}),
        delay_(timebase().nearest(figure::ckext_delay(data_of(given.part), given.seed)
                                      .in(given.corner, given.errors.ckext_delay_s))),
        pin_level_(data_of(given.part).inverts_ckext) {}

  /// The pin's level from this time on.
  void take_level(ticks time, bool level) {
    if (level == pin_level_) return;
    pin_level_ = level;
    const ticks due = time == 0 ? 0 : later(time, delay_);
    if (next_ < edges_.size() && edges_.back() == due) return edges_.pop_back();  // no pulse at all
    edges_.push_back(due);
  }
  /// Edges of the pin, whose levels alternate from `level` on.
  void take_edges(const ticks* times, std::size_t count, bool level) {
    take_level(times[0], level);
    const std::size_t known = edges_.size();
    edges_.resize(known + count - 1);
    for_each_sample(count - 1, [=, due = edges_.data() + known, delay = delay_](std::size_t i) {
      due[i] = times[i + 1] + delay;
    });
    pin_level_ = level == (count % 2 != 0);
  }
  void check_edges(const ticks* times, std::size_t count, bool level) {
    const bool is_in_use = registers_.power() == power_state::on && registers_.active().cka;
    is_in_use ? meter_.edges(times, count, level) : meter_.forget();
  }

  /// At the switch.
  bool level() const { return level_; }
  ticks due() const { return next_ < edges_.size() ? edges_[next_] : never; }

  /// Lets the edges before a time reach the switch, and calls take(times, count).
  template <class Take>
  void pass(ticks until, Take take) {
    if (due() >= until) return;
    const ticks* const first = &edges_[next_];
    const auto gone = static_cast<std::size_t>(
        std::lower_bound(first + 1, first + (edges_.size() - next_), until) - first);
    take(first, gone);
    level_ = level_ != (gone % 2 != 0);
    next_ += gone;
    if (next_ < batch_size) return;
    edges_.erase(edges_.begin(), edges_.begin() + static_cast<std::ptrdiff_t>(next_));
    next_ = 0;
  }

 private:
  const register_file& registers_;
  pulse_meter meter_;
  ticks delay_;
  bool pin_level_;  // that leaves the switch at the level after the last of `edges_`
  bool level_ = false;
  std::vector<ticks> edges_;  // at the switch; those from `next_` on are still to come
  std::size_t next_ = 0;
};

}  // namespace afesim::tda8752
