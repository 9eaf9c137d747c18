#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stimuli/scenario/key_table.hpp"

namespace afesim {

struct builtin_scenario {
  std::string_view name;
  std::string_view toml;

  /// The comment on its first line.
  std::string_view summary() const { return toml.substr(2, toml.find('\n') - 2); }
};

const std::vector<builtin_scenario>& builtin_scenarios();

/// Reads a scenario file, or else the built-in scenario of that name. Throws input_error.
key_table load_scenario(const std::string& file_or_name);

/// Any text as a TOML string, and as a key, which needs no quotes if it is a plain name.
std::string toml_string(std::string_view text);
std::string toml_key(std::string_view name);

/// Applies one KEY=VALUE that was given to `place`. Throws input_error.
void apply_override(key_table& keys, std::string_view assignment,
                    const std::string& place = "--set");

}  // namespace afesim
