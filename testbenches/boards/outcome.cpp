#include "testbenches/boards/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/measure/characteristic.hpp"

namespace afesim {

namespace {

void compare_ids(outcome& result, const char* kind, const std::set<std::string>& seen,
                 const std::vector<std::string>& listed) {
  const std::set<std::string> wanted(listed.begin(), listed.end());
  for (const std::string& id : seen) {
    if (wanted.count(id) == 0)
      result.failures.push_back(fmt::format("did not expect the {} {}", kind, id));
  }
  for (const std::string& id : wanted) {
    if (seen.count(id) == 0) result.failures.push_back(fmt::format("expected the {} {}", kind, id));
  }
}

void judge_violations(outcome& result, const expectations& expected) {
  std::set<std::string> seen;
  for (const violation& each : result.violations) seen.insert(each.id);
  if (expected.violation_kinds && seen.size() != *expected.violation_kinds) {
    result.failures.push_back(fmt::format("expected {} kinds of violation, but saw {}",
                                          *expected.violation_kinds, seen.size()));
  }
  if (expected.violation_ids) compare_ids(result, "violation", seen, *expected.violation_ids);
}

void judge_causes(outcome& result, const expectations& expected) {
  std::set<std::string> seen;
  for (const cause& each : result.causes) seen.insert(each.id);
  if (expected.cause_ids) compare_ids(result, "cause", seen, *expected.cause_ids);

  const bool expects_violations = expected.violation_ids || expected.violation_kinds;
  if (!seen.empty()) {
    const bool is_expected = expected.shows_a_fault() || expected.locked == false ||
                             (expects_violations && !result.violations.empty());
    result.ending = is_expected ? outcome::finish::expected_fault : outcome::finish::unjudged_fault;
  } else if (!result.violations.empty()) {
    result.ending =
        expects_violations ? outcome::finish::expected_fault : outcome::finish::unjudged_fault;
  }
}

/// A scenario that shows a fault on purpose tells what is wrong, and does not fail for it.
void judge_logic(outcome& result, const expectations& expected, unsigned allowed_lsb) {
  const bool shows_a_fault = expected.shows_a_fault();
  const auto tell = [&](const std::string& text, bool fails) {
    fails ? result.failures.push_back(text) : void(result.summary.emplace_back("fault", text));
  };
  for (const std::string& fault : result.stream_faults) tell(fault, !shows_a_fault);
  if (!result.halves) return;
  // The pins are blamed only for a picture that is wrong.
  const unsigned before_lsb = result.max_error_lsb > allowed_lsb ? allowed_lsb : ~0U;
  const std::optional<unsigned> behind_lsb = expected.max_error_behind_pins_lsb;
  std::vector<std::string> sides;
  for (const std::string& text : places_of_error(*result.halves, before_lsb, ~0U)) {
    tell(text, !shows_a_fault && expected.max_error_lsb);
    sides.emplace_back("before_pins");
  }
  for (const std::string& text : places_of_error(*result.halves, ~0U, behind_lsb.value_or(0))) {
    tell(text, !shows_a_fault || behind_lsb);
    sides.emplace_back("behind_pins");
  }
  if (!sides.empty())
    result.facts.emplace_back("went_wrong", sides.size() == 1 ? sides[0] : "both");
}

}  // namespace

std::string outcome::verdict() const {
  if (ending == finish::sound) return "passed";
  if (ending == finish::expected_fault) return "the fault shows as expected";
  std::vector<std::string> counts;
  for (const auto& [count, kind] :
       {std::pair(causes.size(), "cause"), {violations.size(), "violation"}}) {
    if (count != 0) counts.push_back(fmt::format("{} {}{}", count, kind, count == 1 ? "" : "s"));
  }
  return "finished, with " + joined(counts, " and ");
}

void describe_halves(outcome& result, const picture_judge::split& halves) {
  result.halves = halves;
  result.facts.emplace_back("error_before_pins_lsb", std::uint64_t{halves.before_lsb});
  result.facts.emplace_back("error_behind_pins_lsb", std::uint64_t{halves.behind_lsb});
  result.summary.emplace_back(
      "of that", fmt::format("{} LSB before the chip's pins, and {} behind them", halves.before_lsb,
                             halves.behind_lsb));
}

void describe_corner(outcome& result, corner_mode corner, std::uint64_t seed, double error_lsb) {
  if (corner == corner_mode::ideal) return;
  result.corner_error_lsb = static_cast<unsigned>(std::ceil(error_lsb));
  result.facts.emplace_back("corner", std::string(name_of(corner)));
  result.facts.emplace_back("corner_error_lsb", std::uint64_t{result.corner_error_lsb});
  result.summary.emplace_back(
      "corner", fmt::format("{}, seed {}; its errors explain up to {} LSB", name_of(corner), seed,
                            result.corner_error_lsb));
}

void note_fatal_violations(outcome& result, const check_policy& checks) {
  for (const violation& each : result.violations) {
    if (std::count(checks.fatal.begin(), checks.fatal.end(), each.id) != 0) {
      result.failures.push_back("stopped by " + each.id + ", which is fatal");
    }
  }
}

void judge(outcome& result, const expectations& expected) {
  if (result.has_odd_lines && result.max_error_lsb && result.causes.empty()) result.locked = true;
  if (!result.locked && expected.locked) {
    result.failures.emplace_back("expect.locked is set, but this run has no loop that locks");
  } else if (result.locked && (expected.locked || expected.locks_by_default) &&
             *result.locked != expected.locked.value_or(true)) {
    result.failures.push_back("the " + result.loop_name +
                              (*result.locked ? " locked, which was not expected"
                                              : " did not lock, or did not stay locked"));
  }
  const unsigned corner_lsb = result.is_explained() ? 0 : result.corner_error_lsb;
  if (const auto& error = result.max_error_lsb) {
    const unsigned allowed =
        expected.max_error_lsb.value_or(*error) + (expected.adds_corner_error ? corner_lsb : 0);
    if (*error > allowed) {
      result.failures.push_back(
          fmt::format("the largest error is {} LSB, but at most {} was expected{}", *error, allowed,
                      result.score && result.score->missing_pixels() != 0
                          ? "; a missing pixel counts as full scale"
                      : expected.adds_corner_error && corner_lsb != result.corner_error_lsb
                          ? "; the corner's allowance is for a board with no cause"
                          : ""));
    }
    if (*error < expected.min_error_lsb.value_or(*error)) {
      result.failures.push_back(
          fmt::format("the largest error is {} LSB, but at least {} was expected", *error,
                      *expected.min_error_lsb));
    }
  }
  const bool adds_corner = expected.adds_corner_error || !expected.max_error_lsb;
  judge_logic(result, expected,
              (expected.min_error_lsb ? 1 : expected.max_error_lsb.value_or(1)) +
                  (adds_corner ? result.corner_error_lsb : 0));
  if (expected.golden) expected.golden->judge(result);
  judge_violations(result, expected);
  judge_causes(result, expected);
  if (expected.golden) expected.golden->make(result);
}

}  // namespace afesim
