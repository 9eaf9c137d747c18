#include "models/core/checker.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "models/core/quantity_text.hpp"

namespace afesim {

checker::checker(std::string instance, const chip_description& chip, const data_sheet& sheet,
                 const check_policy& policy)
    : instance_(std::move(instance)),
      chip_(chip),
      sheet_(sheet),
      doubt_(std::max<ticks>(time_.nearest(policy.resolution_s), 1) - 1) {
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
  if (state.response == action::silence) return;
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

bool checker::check_duration(const limit& allowed, ticks duration) {
  if (later(duration, doubt_) >= time_.nearest(allowed.min) &&
      duration <= later(time_.nearest(allowed.max), doubt_))
    return true;
  report_outside(allowed, time_.seconds(duration));
  return false;
}

bool checker::check_rate(const limit& allowed, ticks span, std::uint64_t periods) {
  const double period_s = time_.seconds(span) / static_cast<double>(periods);
  const double slack_s =
      (time_.seconds(doubt_) + 0.999 * time_.tick_s()) / static_cast<double>(periods);
  if ((period_s + slack_s) * allowed.max >= 1 &&
      !((period_s - slack_s) * allowed.min > 1 && allowed.min > 0)) {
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
