#include <fmt/core.h>

#include "afesim/picture.hpp"
#include "afesim/tv_source.hpp"
#include "afesim/video_timing.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/scenario/scenario.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"

namespace afesim::cli {

int list(const std::vector<std::string>& words) {
  const arguments given({"list", "", "Names what is built in.", {}}, words);
  fmt::print("scenarios (afesim run NAME)\n");
  for (const builtin_scenario& each : builtin_scenarios()) {
    fmt::print("  {:<18} {}\n", each.name, each.summary());
  }
  for (const auto& [name, summary] : rtl_examples()) fmt::print("  {:<18} {}\n", name, summary);
  fmt::print("\nparts (chip.part)\n");
  for (const part& each : parts()) fmt::print("  {:<18} {}\n", each.name, each.summary);
  fmt::print("\npatterns (source.pattern)\n");
  for (const std::string_view name : pattern_names()) fmt::print("  {}\n", name);
  fmt::print("\nvideo modes (source.mode), with line rate and pixel clock\n");
  std::vector<video_timing> modes{tv_timing(tv_standard::ntsc), tv_timing(tv_standard::pal)};
  modes.insert(modes.end(), vesa_modes().begin(), vesa_modes().end());
  for (const video_timing& mode : modes) {
    fmt::print("  {:<18} {:>11} {:>12}\n", mode.name, quantity_text(mode.line_hz(), "Hz", 5),
               quantity_text(mode.pixel_hz, "Hz"));
  }
  return done;
}

}  // namespace afesim::cli
