#include "models/core/checker.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "models/core/quantity_text.hpp"

namespace afesim {

namespace {
std::string_view last_part(std::string_view id) {
  return id.substr(id.rfind('/') + 1);
}
}  // namespace

checker::checker(std::string instance, const std::vector<std::string>& ids,
                 const check_policy& policy)
    : instance_(std::move(instance)) {
  for (const std::string& id : ids) rules_[std::string(last_part(id))].id = id;
  for (const std::string& name : policy.silence) find(name).response = action::silence;
  for (const std::string& name : policy.fatal) find(name).response = action::fail;
}

checker::rule_state& checker::find(std::string_view name) {
  const auto found = rules_.find(last_part(name));
  if (found == rules_.end() || (name != found->first && name != found->second.id)) {
    throw std::invalid_argument(instance_ + " has no check named '" + std::string(name) + "'");
  }
  return found->second;
}

void checker::report(std::string_view rule, const std::function<std::string()>& describe,
                     std::optional<double> time_s) {
  rule_state& state = find(rule);
  if (state.response == action::silence) return;
  if (!state.entry) {
    state.entry = violations_.size();
    const ticks seen = std::min(backdated_, timebase::now());
    violations_.push_back({state.id, time_s.value_or(time_.seconds(seen)), 0, {}});
  }
  violation& entry = violations_[*state.entry];
  if (++entry.count < state.next_report) return;
  state.next_report *= 10;

  std::string message = instance_ + ": " + describe();
  if (entry.count == 1) {
    entry.message = message;
  } else {
    message += " (" + std::to_string(entry.count) + " times so far)";
  }
  // In place of a source file, the page that explains the rule.
  const std::string_view family =
      last_part(std::string_view(state.id).substr(0, state.id.rfind('/')));
  const std::string page = "docs/" + std::string(family) + ".md";
  sc_core::sc_report_handler::report(
      state.response == action::fail ? sc_core::SC_ERROR : sc_core::SC_WARNING, state.id.c_str(),
      message.c_str(), page.c_str(), 0);
}

bool checker::check_duration(const limit& allowed, ticks duration, std::optional<double> time_s) {
  if (duration >= time_.nearest(allowed.min) && duration <= time_.nearest(allowed.max)) return true;
  report_outside(allowed, time_.seconds(duration), time_s);
  return false;
}

bool checker::check_rate(const limit& allowed, ticks period, std::optional<double> time_s) {
  const double period_s = time_.seconds(period);
  const double slack_s = 0.999 * time_.tick_s();
  if ((period_s + slack_s) * allowed.max >= 1 &&
      !((period_s - slack_s) * allowed.min > 1 && allowed.min > 0)) {
    return true;
  }
  report_outside(allowed, 1 / period_s, time_s);
  return false;
}

void checker::report_outside(const limit& allowed, double value, std::optional<double> time_s) {
  const auto describe = [&] {
    const std::string opening = std::string(allowed.what) + " is ";
    if (std::isnan(value)) return opening + "not a number";
    const bool low = value < allowed.min;
    return opening + quantity_text(value, allowed.unit) +
           (low ? ", below the minimum of " : ", above the maximum of ") +
           quantity_text(low ? allowed.min : allowed.max, allowed.unit) +
           (allowed.hint.empty() ? "" : "; ") + std::string(allowed.hint);
  };
  report(allowed.rule, describe, time_s);
}

std::vector<std::string> violation_ids_of(std::string_view family,
                                          const std::vector<std::string_view>& rules) {
  std::vector<std::string> ids;
  ids.reserve(rules.size());
  for (const std::string_view rule : rules) {
    ids.push_back("/afesim/" + std::string(family) + "/" + std::string(rule));
  }
  return ids;
}

double require_positive(const char* parameter, double value) {
  if (value > 0 && std::isfinite(value)) return value;
  throw std::invalid_argument(std::string(parameter) + " must be positive, not " +
                              quantity_text(value, ""));
}

}  // namespace afesim
