#include "testbenches/hdl/parameters.hpp"

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/regress/sweep.hpp"

namespace afesim::hdl {

std::vector<std::string> assignments_in(std::string_view set) {
  std::vector<std::string> words(1);
  char quote = 0;
  int depth = 0;
  for (const char letter : set) {
    std::string& word = words.back();
    if (quote != 0) {
      if (letter == quote) quote = 0;
    } else if ((letter == '"' || letter == '\'') &&
               (depth > 0 || word.find('=') + 1 == word.size())) {
      quote = letter;
    } else if (depth == 0 && trimmed({&letter, 1}).empty()) {
      if (!word.empty()) words.emplace_back();
      continue;
    } else {
      depth += (letter == '[' ? 1 : 0) - (letter == ']' && depth > 0 ? 1 : 0);
    }
    word += letter;
  }
  if (quote != 0 || depth != 0) {
    throw input_error(fmt::format("SET: {} lacks its closing {}", in_quotes(words.back()),
                                  quote != 0 ? quote : ']'));
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

key_table keys_of(const std::string& scenario, const std::string& set) {
  key_table keys = scenario.empty() ? key_table("SET") : load_scenario(scenario);
  for (const std::string& each : assignments_in(set)) {
    apply_override(keys, each, "SET");
    const std::string key = each.substr(0, each.find('='));
    if (scenario.empty() &&
        is_among(key.substr(0, key.find('.')), {"source", "expect", "trace", "run"})) {
      keys.refuse(key, "needs a source; give the instance a SCENARIO too, such as \"demo\"");
    }
  }
  if (!scenario.empty()) regress::settle_sweep(keys, scenario);
  keys.take_section("rtl");  // the testbench has the RTL
  return keys;
}

const part& part_for(const std::string& module_part, key_table& keys) {
  const part& own = find_part(module_part);
  const std::string name = keys.text("chip.part").value_or(own.name);
  const part& named = *keys.blame("chip.part", [&] { return &find_part(name); });
  if (named.name == own.name || starts_with(named.name, own.name + "/")) return named;
  // A scenario suits any part of its family.
  if (named.chip == own.chip && !keys.is_overridden("chip.part")) return own;
  keys.refuse("chip.part", fmt::format("is {}, but this module is the {}; instantiate afesim_{}",
                                       named.name, own.name, split(named.name, "/").front()));
}

}  // namespace afesim::hdl
