#include "models/core/checker.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "models/core/quantity_text.hpp"

namespace afesim {

checker::checker(std::string instance, const chip_description& chip, const data_sheet& sheet,
                 const check_policy& policy)
    : instance_(std::move(instance)), chip_(chip), sheet_(sheet) {
  for (const rule_description& rule : chip.rules) {
    rules_[std::string(rule.name)].id = chip.id_of(rule.name);
  }
  for (const std::string& name : policy.silence) find(name).response = action::silence;
  for (const std::string& name : policy.fatal) find(name).response = action::fail;
}

checker::rule_state& checker::find(std::string_view name) {
  const auto found = rules_.find(name.substr(name.rfind('/') + 1));
  if (found == rules_.end() || (name != found->first && name != found->second.id)) {
    throw std::invalid_argument(instance_ + " has no check named '" + std::string(name) + "'");
  }
  return found->second;
}

void checker::report(std::string_view rule, const std::function<std::string()>& describe) {
  rule_state& state = find(rule);
  if (state.response == action::silence || ends_span_with_gap(0)) return;
  if (!state.entry) {
    state.entry = violations_.size();
    const ticks time = std::min(reported_time_, timebase::now());
    violations_.push_back({state.id, time_.seconds(time), 0, {}});
  }
  violation& entry = violations_[*state.entry];
  if (is_tentative_ && entry.count == 0) {
    if (state.listed_at != never) return;
    state.listed_at = timebase::now();
    entry.message = instance_ + ": " + describe();
    if (on_tentative) on_tentative();
    return;
  }
  state.listed_at = never;
  if (++entry.count < state.next_report) return;
  state.next_report *= 10;

  std::string message = instance_ + ": " + describe();
  if (entry.count == 1) {
    entry.message = message;
  } else {
    message += " (" + std::to_string(entry.count) + " times so far)";
  }
  // In place of a source file, the page that explains the rule.
  const std::string page = "docs/" + chip_.family + ".md";
  try {
    sc_core::sc_report_handler::report(
        state.response == action::fail ? sc_core::SC_ERROR : sc_core::SC_WARNING, state.id.c_str(),
        message.c_str(), page.c_str(), 0);
  } catch (const sc_core::sc_report&) {
    if (!holds_errors_) throw;
    if (!has_held_error()) held_error_ = std::current_exception();
  }
}

void checker::take_capture(capture_limits capture) {
  capture_ = std::move(capture);
  doubt_ = std::max<ticks>(time_.nearest(capture_.resolution_s), 1) - 1;
}

bool checker::ends_span_with_gap(ticks duration) const {
  const ticks end = std::min(reported_time_, timebase::now());
  return has_gap(end - std::min(end, duration), end);
}

void checker::leave_open(std::string_view rule, double needed_s,
                         const std::function<std::string()>& describe) {
  const rule_state& state = find(rule);
  if (state.response == action::silence || open_questions_.count(state.id) != 0 ||
      ends_span_with_gap(0))
    return;
  open_questions_[state.id] =
      describe() + "; a capture at " +
      quantity_text(1 / std::min(needed_s, capture_.resolution_s / 4), "Hz", 2) +
      " would tell, unless it is very close";
}

bool checker::judge_duration(const limit& allowed, ticks duration) {
  if (ends_span_with_gap(duration)) return true;
  const ticks shortest = time_.nearest(allowed.min), longest = time_.nearest(allowed.max);
  if (later(duration, doubt_) >= shortest && duration <= later(longest, doubt_)) {
    // A time that was only rounded is likely right.
    const ticks margin = capture_.is_sampled ? doubt_ : 0;
    const bool may_be_short = shortest != 0 && duration < later(shortest, margin);
    if (!may_be_short && later(duration, margin) <= longest) return true;
    const double limit_s = may_be_short ? allowed.min : allowed.max;
    leave_open(allowed.rule, limit_s / 10, [&] {
      return std::string(allowed.what) + " is " + quantity_text(time_.seconds(duration), "s") +
             " give or take " + quantity_text(capture_.resolution_s, "s", 4) +
             (may_be_short ? ", against a minimum of " : ", against a maximum of ") +
             quantity_text(limit_s, "s");
    });
    return true;
  }
  report_outside(allowed, time_.seconds(duration));
  return false;
}

bool checker::check_rate(const limit& allowed, ticks span, std::uint64_t periods) {
  if (ends_span_with_gap(span)) return true;
  const double period_s = time_.seconds(span) / static_cast<double>(periods);
  const double slack_s =
      (time_.seconds(doubt_) + 0.999 * time_.tick_s()) / static_cast<double>(periods);
  if ((period_s + slack_s) * allowed.max >= 1 &&
      !((period_s - slack_s) * allowed.min > 1 && allowed.min > 0)) {
    // A few periods more would tell, unless the capture can hardly follow the clock.
    if (capture_.is_sampled && 2 * capture_.resolution_s * allowed.max > 1 &&
        (period_s - slack_s) * allowed.max < 1) {
      leave_open(allowed.rule, 0.1 / allowed.max, [&] {
        return std::string(allowed.what) + " may be above its maximum of " +
               quantity_text(allowed.max, "Hz");
      });
    }
    return true;
  }
  report_outside(allowed, 1 / period_s);
  return false;
}

void checker::report_outside(const limit& allowed, double value) {
  const auto describe = [&] {
    const std::string opening = std::string(allowed.what) + " is ";
    if (std::isnan(value)) return opening + "not a number";
    const bool low = value < allowed.min;
    return opening + quantity_text(value, allowed.unit) +
           (low ? ", below the minimum of " : ", above the maximum of ") +
           quantity_text(low ? allowed.min : allowed.max, allowed.unit) +
           (allowed.hint.empty() ? "" : "; ") + std::string(allowed.hint);
  };
  report(allowed.rule, describe);
}

ticks checker::confirm_until(ticks time) {
  ticks next = never;
  for (auto& [name, state] : rules_) {
    if (state.listed_at > time) next = std::min(next, state.listed_at);
    if (state.listed_at > time || state.listed_at == never) continue;
    const std::string& message = violations_[state.entry.value()].message;
    report(name, [&] { return message.substr(instance_.size() + 2); });
  }
  return next;
}

void checker::acquit(std::string_view rule) {
  rule_state& state = find(rule);
  if (std::exchange(state.listed_at, never) == never) return;
  const std::size_t index = std::exchange(state.entry, std::nullopt).value();
  violations_.erase(violations_.begin() + static_cast<std::ptrdiff_t>(index));
  for (auto& [name, other] : rules_) {
    if (other.entry > index) --*other.entry;
  }
}

}  // namespace afesim
