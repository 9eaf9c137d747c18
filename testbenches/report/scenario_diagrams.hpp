#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "afesim/tracer.hpp"

#include "stimuli/scenario/key_table.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/diagrams/diagram.hpp"
#include "testbenches/diagrams/diagram_file.hpp"
#include "testbenches/trace/tracer_contents.hpp"

namespace afesim {

/// One [[diagram]] of a scenario. Its errors give its file and line.
struct scenario_diagram {
  key_table keys;
  std::string file;
  diagram_request request;

  /// Throws input_error for a signal that is not traced, so that a typo is caught before the run.
  void check_against(const tracer& trace) const {
    constexpr unsigned max_traced_bits = 32;
    std::vector<dump_signal> signals;
    for (const auto& [path, object] : tracer_contents{trace}.signals()) {
      signals.push_back(
          {path, path.substr(path.rfind('.') + 1), max_traced_bits, false, false, signals.size()});
    }
    keys.blame("signals", [&] { check_names(request, signals); });
  }

  diagram draw(const std::filesystem::path& waves, const chip_sheet& sheet) const {
    return keys.blame("", [&] { return make_diagram(request, waves, sheet.limits); });
  }
};

/// A diagram's file may not have one of `taken_names`, the run's other outputs.
inline std::vector<scenario_diagram> read_scenario_diagrams(key_table& keys,
                                                            std::vector<std::string> taken_names) {
  std::vector<scenario_diagram> diagrams;
  for (key_table& table : keys.tables("diagram")) {
    const std::string file =
        table.text("file").value_or("diagram-" + std::to_string(diagrams.size() + 1) + ".svg");
    table.blame("file", [&] { require_diagram_ending(file); });
    if (file.find_first_of(std::string("/\0", 2)) != std::string::npos) {
      table.refuse("file", "it goes into the output folder; give a name without a folder");
    }
    if (std::count(taken_names.begin(), taken_names.end(), lower_case(file)) != 0) {
      table.refuse("file", "the run writes " + in_quotes(file) + " already; choose another name");
    }
    taken_names.push_back(lower_case(file));
    const diagram_request request = read_diagram_request(table, shift_formats());
    diagrams.push_back({table, file, request});
  }
  return diagrams;
}

}  // namespace afesim
