#include "stimuli/scenario/scenario.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>
#include <toml++/toml.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {

namespace {

/// Where the TOML string that opens at `at` ends.
std::size_t end_of_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string closer(starts_with(text.substr(at), std::string(3, quote)) ? 3 : 1, quote);
  for (at += closer.size(); at < text.size() && !starts_with(text.substr(at), closer); ++at) {
    if (quote == '"' && text[at] == '\\') ++at;
  }
  // A multi-line string may itself end in quotes.
  return closer.size() == 1 ? at + 1 : text.find_first_not_of(quote, at);
}

/// Limits the nesting, as toml++ overflows the stack on a key of very many parts. Outside strings
/// and comments, it also turns typographic spaces and signs into ASCII.
std::string sanitised(std::string_view text, const setting& origin) {
  std::string plain;
  std::size_t brackets = 0;
  std::size_t dots = 0;
  const auto refuse_here = [&](const std::string& cause) {
    const auto line = std::count(plain.begin(), plain.end(), '\n') + 1;
    throw input_error(origin.place + (origin.is_override ? "" : fmt::format(":{}", line)) + ": " +
                      cause);
  };
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    const char c = text[at];
    end = at + 1;
    if (c == '"' || c == '\'') end = end_of_string(text, at);
    if (c == '#') end = text.find('\n', at);
    if (c == '[' || c == '{') ++brackets;
    if ((c == ']' || c == '}') && brackets > 0) --brackets;
    if (c == '.') ++dots;
    if (c == ',' || c == '=' || c == '\n') dots = 0;
    if (std::max(brackets, dots) > limits::scenario_depth) {
      refuse_here(fmt::format("nested deeper than the limit of {} levels", limits::scenario_depth));
    }
    if (is_ascii({&c, 1})) {
      plain += text.substr(at, end - at);
      continue;
    }
    while (end < text.size() && !is_ascii(text.substr(end, 1))) ++end;
    const std::string signs = with_plain_signs(text.substr(at, end - at));
    // With --set, the shell has removed the quotes. Invalid TOML makes the caller take it as text.
    if (!is_ascii(signs) && origin.is_override) return "=";
    if (!is_ascii(signs)) {
      refuse_here(in_quotes(signs) +
                  " stands outside quotes; put text, and a value with its unit, "
                  "between straight quotes, as in \"2 us\"");
    }
    plain += signs;
  }
  return plain;
}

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
    keys.add(setting_from(toml::parse(sanitised(toml_text, origin)), "", origin));
  } catch (const toml::parse_error& error) {
    const bool is_escape =
        contains(error.description(), "escape") || contains(error.description(), "unicode scalar");
    throw input_error(fmt::format(
        "{}:{}: {}; {}", name, error.source().begin.line, error.description(),
        is_escape ? "put a path with backslashes in single quotes"
                  : "a scenario is TOML, where text and values with units need quotes"));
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
    const std::string text = read_text(file, limits::scenario_bytes);
    // An empty scenario would run the defaults and pass, and so hide a failed export.
    if (text.find('\0') != std::string::npos) {
      throw input_error(file_or_name + ": not a text file; a scenario is TOML");
    }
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

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    const auto code = static_cast<unsigned char>(letter);
    quoted += std::iscntrl(code) != 0 ? fmt::format("\\u{:04x}", code) : std::string(1, letter);
  }
  return quoted + '"';
}

std::string toml_key(std::string_view name) {
  const auto is_bare = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return !name.empty() && std::all_of(name.begin(), name.end(), is_bare) ? std::string(name)
                                                                         : toml_string(name);
}

void apply_override(key_table& keys, std::string_view assignment, const std::string& place) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos || trimmed(assignment.substr(0, equals)).empty()) {
    throw input_error(fmt::format("{} {}: write KEY=VALUE, like chip.timing=cycle", place,
                                  in_quotes(assignment)));
  }
  setting origin;
  origin.place = place;
  origin.is_override = true;
  setting value = origin;
  value.key = trimmed(assignment.substr(0, equals));
  value.text = trimmed(assignment.substr(equals + 1));

  // Text needs no quotes here, so only a value that starts like a string, list or table is TOML.
  if (value.text.find_first_of("\"'[{") == 0) {
    try {
      value = setting_from(*toml::parse(sanitised("value = " + value.text, origin)).get("value"),
                           value.key, origin);
    } catch (const toml::parse_error&) {
      if (value.text.front() == '[' && value.text.back() == ']' && !contains(value.text, "{")) {
        value.text = value.text.substr(1, value.text.size() - 2);  // a list of bare words
      }
    }
  }
  keys.add(value);
}

}  // namespace afesim
