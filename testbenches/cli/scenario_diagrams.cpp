#include "testbenches/cli/scenario_diagrams.hpp"

#include <algorithm>

#include "testbenches/boards/parts.hpp"
#include "testbenches/diagrams/diagram_file.hpp"
#include "testbenches/trace/tracer_contents.hpp"

namespace afesim::cli {

void scenario_diagram::check_against(const tracer& trace) const {
  constexpr unsigned widest_traced = 32;
  std::vector<dump_signal> signals;
  for (const auto& [path, object] : tracer_contents{trace}.signals()) {
    signals.push_back(
        {path, path.substr(path.rfind('.') + 1), widest_traced, false, signals.size()});
  }
  keys.blame("signals", [&] { check_names(request, signals); });
}

diagram scenario_diagram::draw(const std::filesystem::path& waves, const chip_sheet& sheet) const {
  return keys.blame("", [&] { return make_diagram(request, waves, sheet.limits); });
}

std::vector<scenario_diagram> read_scenario_diagrams(key_table& keys,
                                                     std::vector<std::string> taken) {
  std::vector<scenario_diagram> all;
  for (key_table& table : keys.tables("diagram")) {
    const std::string file =
        table.text("file").value_or("diagram-" + std::to_string(all.size() + 1) + ".svg");
    table.blame("file", [&] { require_diagram_ending(file); });
    if (file.find_first_of(std::string("/\0", 2)) != std::string::npos) {
      table.refuse("file", "it goes into the output folder; give a name without a folder");
    }
    if (std::count(taken.begin(), taken.end(), lower_case(file)) != 0) {
      table.refuse("file", "the run writes " + in_quotes(file) + " already; choose another name");
    }
    taken.push_back(lower_case(file));
    const diagram_request request = read_diagram_request(table, shift_formats());
    all.push_back({table, file, request});
  }
  return all;
}

}  // namespace afesim::cli
