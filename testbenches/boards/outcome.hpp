#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "afesim/checks.hpp"
#include "afesim/options.hpp"
#include "afesim/picture.hpp"
#include "afesim/scoreboard.hpp"

#include "testbenches/boards/golden.hpp"
#include "testbenches/causes/inquiry.hpp"
#include "testbenches/measure/picture_judge.hpp"

namespace afesim {

/// What a simulation found, for the summary and for report.json.
struct outcome {
  using register_list = std::vector<std::pair<std::string, unsigned>>;
  using text_list = std::vector<std::pair<std::string, std::string>>;
  using fact = std::variant<bool, std::uint64_t, double, std::string, std::vector<double>,
                            register_list, text_list>;

  std::uint64_t clocks = 0;
  register_list registers;
  std::vector<violation> violations;
  std::vector<finding> causes;
  std::optional<picture> capture;
  std::optional<scoreboard> score;  ///< of the captured frame
  std::optional<picture> source;    ///< if the score's own codes are not fit to look at
  std::optional<picture> golden;    ///< in the capture's layout
  std::optional<unsigned> max_error_lsb;
  unsigned corner_error_lsb = 0;  ///< the most of that which the corner's own errors explain
  std::optional<picture_judge::split> halves;  ///< of that error, if the user's logic captured
  std::vector<std::string> stream_faults;      ///< failures, unless a fault is expected
  std::optional<bool> locked;
  std::string loop_name = "PLL";  ///< of what locks
  bool has_odd_lines = false;  ///< so a PLL may slip in the blanking, and only the picture counts
  bool interrupted = false;
  std::vector<std::string> failures;

  std::vector<std::pair<std::string, fact>> facts;  ///< further fields of report.json
  text_list summary;                                ///< label and text, for a reader

  /// What a run with no failure has shown.
  enum class finish { sound, expected_fault, unjudged_fault };
  finish ending = finish::sound;

  bool passed() const { return failures.empty(); }
  /// True if a known cause was found.
  bool is_explained() const { return !causes.empty() && causes.front().id != "unexplained"; }
  /// For a run with no failure: "passed", unless it has shown a fault.
  std::string verdict() const;
};

/// The scenario's [expect] section.
struct expectations {
  std::optional<unsigned> max_error_lsb;
  bool adds_corner_error = false;  ///< to max_error_lsb
  std::optional<unsigned> min_error_lsb;
  std::optional<unsigned> max_error_behind_pins_lsb;
  std::optional<golden_picture> golden;
  std::optional<bool> locked;
  bool locks_by_default = false;                          ///< if the run has a loop
  std::optional<std::vector<std::string>> violation_ids;  ///< exactly these
  std::optional<std::vector<std::string>> cause_ids;      ///< exactly these
  std::optional<std::size_t> violation_kinds;             ///< exactly this many ids

  /// True if the picture is wrong on purpose.
  bool shows_a_fault() const { return min_error_lsb || (cause_ids && !cause_ids->empty()); }

  /// For the user's logic, which would pass with any picture if nothing were expected of it.
  void expect_a_picture() {
    if (max_error_lsb || golden || shows_a_fault()) return;
    max_error_lsb = 1;
    adds_corner_error = true;
  }
};

/// Says which part this is, unless it is ideal, and how far off its errors may put a pixel.
void describe_corner(outcome& result, corner_mode corner, std::uint64_t seed, double error_lsb);

void describe_halves(outcome& result, const picture_judge::split& halves);

/// Says so if a sync fault was set for a frame that the run did not reach.
template <class Faults>
void note_unplayed_faults(outcome& result, const Faults& faults, double frames_played) {
  for (const auto& fault : faults) {
    if (fault.frame && *fault.frame + 0.5 > frames_played) {
      result.summary.emplace_back(
          "faults",
          "the run ended before frame " + std::to_string(*fault.frame) + "; raise run.frames");
    }
  }
}

/// Adds a failure for each violation that the policy makes fatal.
void note_fatal_violations(outcome& result, const check_policy& checks);
/// Adds a failure for each expectation that is not met.
void judge(outcome& result, const expectations& expected);

}  // namespace afesim
