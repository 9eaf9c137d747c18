#include <array>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "afesim/picture.hpp"
#include "afesim/tda8752_settings.hpp"
#include "afesim/tv_source.hpp"

#include "models/core/quantity_text.hpp"
#include "stimuli/scenario/scenario.hpp"
#include "stimuli/sources/named_modes.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"

namespace afesim::cli {

namespace {

enum class detail { brief, usable, all };

/// The fewest TDA8752Bs that can sample a mode; 0 if two cannot.
unsigned chips_for(const video_timing& mode) {
  for (const unsigned chips : {1U, 2U}) {
    try {
      tda8752::calculate_pll(tda8752::variant::b, mode.line_hz(), mode.h.total() / chips);
      if (mode.h.total() % chips == 0) return chips;
    } catch (const std::invalid_argument&) {
      continue;
    }
  }
  return 0;
}

void list_scenarios(detail /*shown*/) {
  fmt::print("scenarios (afesim run NAME)\n");
  for (const builtin_scenario& each : builtin_scenarios())
    fmt::print("  {:<18} {}\n", each.name, each.summary());
  for (const auto& [name, summary] : rtl_examples()) fmt::print("  {:<18} {}\n", name, summary);
}

void list_parts(detail /*shown*/) {
  fmt::print("parts (chip.part)\n");
  for (const part& each : parts()) fmt::print("  {:<18} {}\n", each.name, each.summary);
}

void list_patterns(detail /*shown*/) {
  fmt::print("patterns (source.pattern)\n");
  for (const std::string_view name : pattern_names()) fmt::print("  {}\n", name);
}

void list_modes(detail shown) {
  fmt::print("video modes (source.mode), with line rate and pixel clock\n");
  std::vector<video_timing> modes{tv_timing(tv_standard::ntsc), tv_timing(tv_standard::pal)};
  modes.insert(modes.end(), other_modes().begin(), other_modes().end());
  modes.insert(modes.end(), vesa_modes().begin(), vesa_modes().end());
  constexpr std::array notes{"  too fast for any board", "", "  two chips, or odd and even frames"};
  std::vector<std::string> for_two;
  for (const video_timing& mode : modes) {
    const unsigned chips = chips_for(mode);
    if (chips == 2 && shown == detail::brief) for_two.push_back(mode.name);
    if ((chips == 0 && shown != detail::all) || (chips == 2 && shown == detail::brief)) continue;
    fmt::print("  {:<18} {:>11} {:>12}{}\n", mode.name, quantity_text(mode.line_hz(), "Hz", 5),
               quantity_text(mode.pixel_hz, "Hz"), notes.at(chips));
  }
  constexpr std::size_t per_row = 5;
  if (!for_two.empty())
    fmt::print("\nvideo modes for two chips, or for odd and even frames (source.mode)\n");
  for (std::size_t i = 0; i < for_two.size(); ++i)
    fmt::print("  {}{}", for_two[i],
               i % per_row == per_row - 1 || i + 1 == for_two.size() ? "\n" : "");
}

}  // namespace

int list(const std::vector<std::string>& words) {
  const arguments given({"list",
                         "[scenarios|parts|patterns|modes] [--all]",
                         "Names what is built in, or one kind of it.",
                         {{"all", nullptr, "also the video modes that no board can sample"}},
                         0,
                         1},
                        words);
  const std::array<std::pair<std::string, void (*)(detail)>, 4> topics{
      {{"scenarios", list_scenarios},
       {"parts", list_parts},
       {"patterns", list_patterns},
       {"modes", list_modes}}};
  const std::string wanted = given.operands().empty() ? "" : lower_case(given.operands().front());
  bool has_listed = false;
  for (const auto& [topic, print] : topics) {
    if (!wanted.empty() && wanted != topic && wanted + "s" != topic) continue;
    if (std::exchange(has_listed, true)) fmt::print("\n");
    print(given.has("all") ? detail::all : (wanted.empty() ? detail::brief : detail::usable));
  }
  if (!has_listed)
    given.refuse(in_quotes(wanted) + " is no topic; choose scenarios, parts, patterns or modes");
  return done;
}

}  // namespace afesim::cli
