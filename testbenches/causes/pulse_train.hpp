#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "models/core/history.hpp"
#include "testbenches/causes/inquiry.hpp"

namespace afesim {

struct time_span {
  double from_s = 0, to_s = 0;

  double length_s() const { return to_s - from_s; }
};

/// The pulses of a logged pin, from some time until now.
class pulse_train {
 public:
  std::vector<time_span> pulses;  ///< that have ended

  pulse_train(const edge_log& log, bool active_level, double since_s) {
    const timebase time;
    const double now_s = time.now_s();
    since_s_ = log.empty() ? now_s : std::max(since_s, time.seconds(log.front().time));
    for (const logged_edge& edge : log) {
      const double time_s = time.seconds(edge.time);
      if (edge.time != 0) last_edge_s_ = time_s;
      if (edge.level == active_level) {
        if (!open_since_s_) open_since_s_ = time_s;
      } else if (open_since_s_) {
        if (time_s > since_s_) pulses.push_back({*open_since_s_, time_s});
        open_since_s_.reset();
      }
    }
    if (now_s > since_s_) active_share_ = overlap_s({since_s_, now_s}) / (now_s - since_s_);
  }

  double active_share() const { return active_share_; }
  bool is_active() const { return open_since_s_.has_value(); }
  /// None if the pin has never moved.
  std::optional<double> last_edge_s() const { return last_edge_s_; }
  /// True if the pin has not moved for this long, or never.
  bool is_still(double for_s) const {
    return !last_edge_s_ || timebase().now_s() - *last_edge_s_ > for_s;
  }

  // Of the latest pulses; 0 if there are too few.
  double width_s() const {
    return latest([this](std::size_t i) { return pulses[i].length_s(); });
  }
  double period_s() const {
    return latest([this](std::size_t i) { return pulses[i].from_s - pulses[i - 1].from_s; });
  }
  /// The median of value_of(index), for each of them but the first.
  template <class ValueOf>
  double latest(ValueOf value_of) const {
    record values;
    for (std::size_t i = pulses.size(); i-- > 1 && values.size() < 255;)
      values.push_back(value_of(i));
    return median_of(values);
  }

  /// For how much of a time the pin was active.
  double overlap_s(time_span during) const {
    double sum_s = open_since_s_ ? shared_s({*open_since_s_, unlimited}, during) : 0;
    for (auto each = first_after(during.from_s); each != pulses.end() && each->from_s < during.to_s;
         ++each) {
      sum_s += shared_s(*each, during);
    }
    return sum_s;
  }

  /// The last pulse that began by this time.
  std::optional<time_span> pulse_before(double time_s) const {
    const auto next = first_after(time_s);
    if (next != pulses.end() && next->from_s <= time_s) return *next;
    if (next == pulses.begin()) return {};
    return *(next - 1);
  }

  /// Adds a band for each pulse in a plot whose axis counts microseconds from `zero_s`.
  void shade(plot& graph, time_span shown, double zero_s, const std::string& label,
             bool is_at_fault) const {
    for (auto each = first_after(shown.from_s); each != pulses.end() && each->from_s < shown.to_s;
         ++each) {
      graph.bands.push_back({(std::max(each->from_s, shown.from_s) - zero_s) * 1e6,
                             (std::min(each->to_s, shown.to_s) - zero_s) * 1e6, label,
                             is_at_fault});
    }
  }

 private:
  static double shared_s(time_span one, time_span other) {
    return std::max(std::min(one.to_s, other.to_s) - std::max(one.from_s, other.from_s), 0.0);
  }
  /// The first pulse that ends after this time.
  std::vector<time_span>::const_iterator first_after(double time_s) const {
    return std::partition_point(pulses.begin(), pulses.end(),
                                [time_s](time_span each) { return each.to_s <= time_s; });
  }

  double since_s_ = 0, active_share_ = 0;
  std::optional<double> open_since_s_, last_edge_s_;
};

}  // namespace afesim
