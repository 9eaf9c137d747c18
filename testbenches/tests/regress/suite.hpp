#pragma once

#include <map>
#include <string>

#include "testbenches/tests/support/background.hpp"

namespace afesim::test {

inline const std::string quick_scenario = "source.modeline = '25 64 656 752 800 48 49 51 70'\n";
inline const std::string failing_scenario = quick_scenario + "expect.violations = ['clp_width']\n";
inline const std::string endless_scenario = quick_scenario + "run.frames = 100000\n";

/// Holds the special characters of the shell, XML and sbatch.
inline const std::string awkward_name = "a b'c\"$(touch oops)`touch oops`<i>&%a#é";

using verdict_map = std::map<std::string, std::string>;

inline json summary_in(const sandbox& box, const std::string& folder = "afesim-out") {
  return json::parse(box.get(folder + "/summary.json"));
}

inline verdict_map verdicts_in(const json& summary) {
  verdict_map verdicts;
  for (const json& each : summary.at("cases")) verdicts[each.at("name")] = each.at("verdict");
  return verdicts;
}

}  // namespace afesim::test
