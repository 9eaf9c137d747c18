#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "afesim/tracer.hpp"

#include "stimuli/scenario/key_table.hpp"
#include "testbenches/diagrams/diagram.hpp"

namespace afesim::cli {

/// One [[diagram]] of a scenario. Its complaints name its place there.
struct scenario_diagram {
  key_table keys;
  std::string file;
  diagram_request request;

  /// Refuses a wrong name before the run has taken its time.
  void check_against(const tracer& trace) const;
  diagram draw(const std::filesystem::path& waves, const chip_sheet& sheet) const;
};

/// `taken` are the names of the run's other files.
std::vector<scenario_diagram> read_scenario_diagrams(key_table& keys,
                                                     std::vector<std::string> taken);

}  // namespace afesim::cli
