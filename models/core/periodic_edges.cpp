#include "models/core/periodic_edges.hpp"

#include <algorithm>
#include <utility>

namespace afesim {

periodic_edges::periodic_edges(std::vector<const periodic_signal*> signals, kind wanted)
    : signals_(std::move(signals)), wanted_(wanted) {
  struct edge {
    double fraction;
    unsigned bit;
    bool level;
  };
  std::vector<edge> edges;
  for (std::size_t pin = 0; pin < signals_.size(); ++pin) {
    const periodic_signal& signal = *signals_[pin];
    for (unsigned number = 0; number < 2; ++number) {
      const bool level = !signal.level_before(number);
      if (level || wanted == kind::all)
        edges.push_back({signal.fraction_[number], 1U << pin, level});
      whole_from_ = std::max(whole_from_, signal.whole_[number] + 1);
    }
    if (signal.level_before(0)) levels_ |= static_cast<std::uint8_t>(1U << pin);
  }
  std::sort(edges.begin(), edges.end(),
            [](const edge& a, const edge& b) { return a.fraction < b.fraction; });
  per_period_ = edges.size();

  const double two_ticks = 2 * signals_[0]->shape_.hz / signals_[0]->ticks_per_s_;
  unsigned levels = 0;
  for (const edge& each : edges) levels = each.level ? levels | each.bit : levels & ~each.bit;
  for (std::size_t i = 0; i < batch_size + per_period_; ++i) {
    const edge& each = edges[i % per_period_];
    const std::size_t period = i / per_period_;
    levels = each.level ? levels | each.bit : levels & ~each.bit;
    if (i != 0) {
      may_tie_ |= static_cast<double>(period) + each.fraction <
                  pattern_.periods.back() + pattern_.fractions.back() + two_ticks;
    }
    pattern_.periods.push_back(static_cast<double>(period));
    pattern_.fractions.push_back(each.fraction);
    pattern_.levels.push_back(static_cast<std::uint8_t>(levels));
  }
  find_times(1, &due_);
}

void periodic_edges::find_times(std::size_t count, ticks* times) const {
  timebase::round_down(count, times,
                       [first = period_, periods = &pattern_.periods[place_],
                        fractions = &pattern_.fractions[place_], hz = signals_[0]->shape_.hz,
                        per_s = signals_[0]->ticks_per_s_](std::size_t i) {
                         return periodic_signal::unrounded_time(first + periods[i], fractions[i],
                                                                hz, per_s);
                       });
}

std::uint8_t periodic_edges::levels_at(ticks time) const {
  unsigned levels = 0;
  for (std::size_t pin = 0; pin < signals_.size(); ++pin)
    levels |= signals_[pin]->level_before(signals_[pin]->first_edge_from(time + 1)) ? 1U << pin : 0;
  return static_cast<std::uint8_t>(levels);
}

void periodic_edges::pass_batch(ticks until, const sink& take) {
  const double periods_due =
      static_cast<double>(until - due_) * signals_[0]->shape_.hz / signals_[0]->ticks_per_s_;
  const auto most = static_cast<std::size_t>(
      std::min((periods_due + 1) * static_cast<double>(per_period_) + 1, double{batch_size}));
  // The last one only shows what comes next.
  batch<ticks> times;  // NOLINT(*-member-init)
  find_times(most, times.data());
  const auto gone =
      static_cast<std::size_t>(std::lower_bound(&times[0], &times[most - 1], until) - &times[0]);
  const bool has_begun = period_ >= whole_from_;
  const std::uint8_t* const levels = &pattern_.levels[place_];
  const std::size_t whole_periods = (place_ + gone) / per_period_;
  period_ += static_cast<double>(whole_periods);
  place_ = (place_ + gone) % per_period_;
  due_ = times[gone];
  if (has_begun && !may_tie_) return take(times.data(), levels, gone);

  batch<std::uint8_t> kept_levels;  // NOLINT(*-member-init)
  std::size_t kept = 0;
  for (std::size_t i = 0; i < gone; ++i) {
    if (times[i] == times[i + 1]) continue;
    const std::uint8_t after = has_begun ? levels[i] : levels_at(times[i]);
    // Before a signal's start, the pattern has edges that the signal does not.
    const std::uint8_t before =
        wanted_ == kind::all || times[i] == 0 ? levels_ : levels_at(times[i] - 1);
    levels_ = after;
    if (after == before) continue;
    times[kept] = times[i];
    kept_levels[kept++] = after;
  }
  if (kept != 0) take(times.data(), kept_levels.data(), kept);
}

}  // namespace afesim
