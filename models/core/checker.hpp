#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "afesim/checks.hpp"

#include "models/core/timebase.hpp"

namespace afesim {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The range that a data sheet allows one measured quantity.
struct limit {
  std::string_view rule;
  std::string_view what;  ///< opens the message: "CLP pulse width"
  std::string_view unit;
  double min = -unlimited;
  double max = unlimited;
  std::string_view hint = {};  ///< closes the message
};

/// Counts and reports one chip's violations.
class checker {
 public:
  /// `ids` are all that this chip can report. Throws std::invalid_argument if the policy names
  /// another.
  checker(std::string instance, const std::vector<std::string>& ids, const check_policy& policy);

  /// `describe` is called only if its text is needed.
  void report(std::string_view rule, const std::function<std::string()>& describe,
              std::optional<double> time_s = {});

  /// True if the value is inside the limit. NaN is outside.
  bool check(const limit& allowed, double value) {
    if (value >= allowed.min && value <= allowed.max) return true;
    report_outside(allowed, value, {});
    return false;
  }

  bool check_duration(const limit& allowed, ticks duration, std::optional<double> time_s = {});

  /// Checks a frequency from one period, which may be a tick off through rounding.
  bool check_rate(const limit& allowed, ticks period, std::optional<double> time_s = {});

  /// Reports are about this time until `never` is given: a chip may be catching up on its past.
  void backdate(ticks time) { backdated_ = time; }

  /// In order of first report.
  const std::vector<violation>& violations() const { return violations_; }

 private:
  enum class action { warn, silence, fail };
  struct rule_state {
    std::string id;
    action response = action::warn;
    std::optional<std::size_t> entry;
    std::uint64_t next_report = 1;
  };

  rule_state& find(std::string_view name);
  void report_outside(const limit& allowed, double value, std::optional<double> time_s);

  std::string instance_;
  timebase time_;
  ticks backdated_ = never;
  std::map<std::string, rule_state, std::less<>> rules_;
  std::vector<violation> violations_;
};

/// "/afesim/<family>/<rule>" for each rule.
std::vector<std::string> violation_ids_of(std::string_view family,
                                          const std::vector<std::string_view>& rules);

/// Throws std::invalid_argument unless a model's parameter is positive and finite.
double require_positive(const char* parameter, double value);

}  // namespace afesim
