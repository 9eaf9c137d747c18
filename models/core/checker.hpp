#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "afesim/checks.hpp"

#include "models/core/description.hpp"
#include "models/core/timebase.hpp"

namespace afesim {

/// Gives a variable a value until the end of a scope, also if an exception ends it.
template <class T>
class scoped_value {
 public:
  scoped_value(T& variable, T value) : variable_(variable), old_(std::exchange(variable, value)) {}
  scoped_value(const scoped_value&) = delete;
  scoped_value& operator=(const scoped_value&) = delete;
  ~scoped_value() { variable_ = old_; }

 private:
  T& variable_;
  T old_;
};

/// Counts and reports one chip's violations.
class checker {
 public:
  /// Throws std::invalid_argument if the policy names a rule that the chip does not have.
  checker(std::string instance, const chip_description& chip, const data_sheet& sheet,
          const check_policy& policy);

  const chip_description& chip() const { return chip_; }
  const data_sheet& sheet() const { return sheet_; }
  /// From the data-sheet row that names the rule.
  limit limit_of(std::string_view rule) const { return sheet_.row(rule).allowed(); }

  /// `describe` is called only if its text is needed.
  void report(std::string_view rule, const std::function<std::string()>& describe);

  /// True if the value is inside the limit. NaN is outside.
  bool check(const limit& allowed, double value) {
    if (value >= allowed.min && value <= allowed.max) return true;
    report_outside(allowed, value);
    return false;
  }
  bool check_duration(const limit& allowed, ticks duration) {
    const bool is_inside =
        duration >= time_.nearest(allowed.min) && duration <= time_.nearest(allowed.max);
    return (is_inside && !capture_.is_sampled) || judge_duration(allowed, duration);
  }
  /// Checks a frequency from some periods, whose span may be a tick off through rounding.
  bool check_rate(const limit& allowed, ticks span, std::uint64_t periods = 1);
  bool has_coarse_inputs() const { return doubt_ != 0; }

  /// What a capture that drives the inputs cannot show.
  struct capture_limits {
    double resolution_s = 0;  ///< each edge may have come up to this much earlier
    bool is_sampled = false;  ///< by an instrument, and not only rounded
    std::function<bool(ticks from, ticks to)> has_gap = {};
  };
  /// A time then breaks its limit only if the true one must have, and nothing is said across a gap.
  void take_capture(capture_limits capture);
  bool has_sampled_inputs() const { return capture_.is_sampled; }
  double doubt_s() const { return time_.seconds(doubt_); }
  bool has_gap(ticks from, ticks to) const {
    return capture_.has_gap && capture_.has_gap(from, to);
  }
  /// For a rule that the capture is too coarse to judge. One of `needed_s` would do.
  void leave_open(std::string_view rule, double needed_s,
                  const std::function<std::string()>& describe);
  /// By id: the first such message of each rule.
  const std::map<std::string, std::string>& open_questions() const { return open_questions_; }

  /// For a state that a board may pass through as it starts up. A first breach is only listed, with
  /// a count of 0, until it is acquitted, confirmed, or followed by an ordinary report.
  template <class Checks>
  void tentatively(Checks checks, bool is_tentative = true) {
    const scoped_value mode(is_tentative_, is_tentative);
    checks();
  }
  void acquit(std::string_view rule);
  /// Reports what was listed by that time. Returns when the next was, or `never`.
  ticks confirm_until(ticks time);
  static constexpr double start_up_s = 0.1;  ///< how long a tentative breach may stand
  std::function<void()> on_tentative;

  /// Makes checks about an earlier time: their reports carry that time, not the kernel's.
  template <class Checks>
  void at(ticks time, Checks checks) {
    const scoped_value dated(reported_time_, time);
    checks();
  }

  /// Runs `work` to its end, even through a fatal report. rethrow() throws that report later.
  template <class Work>
  void without_throwing(Work work) {
    const scoped_value holding(holds_errors_, true);
    work();
  }
  bool has_held_error() const { return held_error_ != nullptr; }
  void rethrow() {
    if (has_held_error()) std::rethrow_exception(std::exchange(held_error_, nullptr));
  }

  /// In order of first report.
  const std::vector<violation>& violations() const { return violations_; }

 private:
  enum class action { warn, silence, fail };
  struct rule_state {
    std::string id;
    action response = action::warn;
    std::optional<std::size_t> entry;
    std::uint64_t next_report = 1;
    ticks listed_at = never;  // while it is tentative
  };

  bool judge_duration(const limit& allowed, ticks duration);
  bool ends_span_with_gap(ticks duration) const;
  rule_state& find(std::string_view name);
  void report_outside(const limit& allowed, double value);

  std::string instance_;
  const chip_description& chip_;
  data_sheet sheet_;
  timebase time_;
  capture_limits capture_;
  std::map<std::string, std::string> open_questions_;
  ticks doubt_ = 0;  // of a time between two edges
  ticks reported_time_ = never;
  bool holds_errors_ = false, is_tentative_ = false;
  std::exception_ptr held_error_;
  std::map<std::string, rule_state, std::less<>> rules_;
  std::vector<violation> violations_;
};

}  // namespace afesim
