#include "stimuli/src/scenario.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "stimuli/src/files.hpp"
#include "stimuli/src/text.hpp"

namespace afesim {

namespace {

constexpr std::size_t max_scenario_bytes = 4 << 20;

std::string scalar_text(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return fmt::format("{}", whole->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
  return "a date";
}

/// `origin` gives the file's name or "--set", and the folder.
setting setting_from(const toml::node& node, std::string_view key, const setting& origin) {
  setting value = origin;
  value.key = key;
  if (!origin.is_override) value.place += fmt::format(":{}", node.source().begin.line);
  if (const toml::table* table = node.as_table()) {
    value.shape = setting::kind::table;
    for (const auto& [name, member] : *table) {
      value.members.push_back(setting_from(member, name.str(), origin));
    }
  } else if (const toml::array* array = node.as_array()) {
    value.shape = setting::kind::list;
    for (const toml::node& member : *array)
      value.members.push_back(setting_from(member, "", origin));
  } else {
    value.text = scalar_text(node);
  }
  return value;
}

key_table parse(std::string_view toml_text, const std::string& name,
                const std::filesystem::path& folder) {
  setting origin;
  origin.place = name;
  origin.folder = folder;
  key_table keys(name);
  try {
    keys.add(setting_from(toml::parse(toml_text), "", origin));
  } catch (const toml::parse_error& fault) {
    throw input_error(fmt::format(
        "{}:{}: {}; a scenario is TOML in UTF-8, where text and values with units need quotes",
        name, fault.source().begin.line, fault.description()));
  }
  return keys;
}

}  // namespace

const std::vector<builtin_scenario>& builtin_scenarios() {
  static const std::vector<builtin_scenario> all{
#include "builtin_scenarios.inc"
  };
  return all;
}

key_table load_scenario(const std::string& file_or_name) {
  const std::filesystem::path file = file_or_name;
  std::error_code ignored;
  const bool is_file =
      std::filesystem::exists(file, ignored) && !std::filesystem::is_directory(file, ignored);
  if (is_file || file.has_extension() || file.has_parent_path()) {
    const std::string text = read_text(file, max_scenario_bytes);
    // The defaults would run and pass, which must not hide a failed export.
    if (trimmed(text).empty())
      throw input_error(file_or_name + ": the file is empty; see docs/scenarios.md");
    return parse(text, file_or_name, file.parent_path());
  }
  std::vector<std::string> names;
  for (const builtin_scenario& each : builtin_scenarios()) {
    if (each.name == lower_case(file_or_name)) return parse(each.toml, std::string(each.name), {});
    names.emplace_back(each.name);
  }
  throw input_error(fmt::format(
      "{} is neither a file nor a built-in scenario; did you mean {}? 'afesim list' has all",
      in_quotes(file_or_name), nearest(file_or_name, names)));
}

void apply_override(key_table& keys, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos || trimmed(assignment.substr(0, equals)).empty()) {
    throw input_error(
        fmt::format("--set {}: write KEY=VALUE, like chip.timing=cycle", in_quotes(assignment)));
  }
  setting origin;
  origin.place = "--set";
  origin.is_override = true;
  setting value = origin;
  value.key = trimmed(assignment.substr(0, equals));
  value.text = trimmed(assignment.substr(equals + 1));

  // Text needs no quotes here, so only what opens like a TOML string, list or table is read as one.
  if (value.text.find_first_of("\"'[{") == 0) {
    try {
      value = setting_from(*toml::parse("value = " + value.text).get("value"), value.key, origin);
    } catch (const toml::parse_error&) {
      if (value.text.front() == '[' && value.text.back() == ']' &&
          value.text.find('{') == std::string::npos) {
        value.text = value.text.substr(1, value.text.size() - 2);  // the shell ate the quotes
      }
    }
  }
  keys.add(value);
}

}  // namespace afesim
