#include "testbenches/regress/cases.hpp"

#include <algorithm>
#include <map>

#include <boost/crc.hpp>
#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/boards/scenario_keys.hpp"

namespace afesim::regress {

namespace {

namespace fs = std::filesystem;

/// Unlike std::hash, it is the same with every compiler.
std::uint32_t checksum(const std::string& text) {
  boost::crc_32_type crc;
  crc.process_bytes(text.data(), text.size());
  return crc.checksum();
}

/// Makes a name safe for a path and a URL. A changed name gets a checksum, to stay unique.
std::string folder_name(const std::string& text) {
  constexpr std::size_t longest = 120;
  const auto is_unsafe = [](unsigned char c) {
    return std::isalnum(c) == 0 &&
           std::string_view("._-=,+@").find(static_cast<char>(c)) == std::string_view::npos;
  };
  std::string name = text.substr(0, longest);
  std::replace_if(name.begin(), name.end(), is_unsafe, '_');
  const bool is_unchanged = name == text && name.find_first_not_of('.') != std::string::npos;
  return is_unchanged ? name : fmt::format("{}-{:08x}", name, checksum(text));
}

std::string point_label(const std::vector<swept_value>& point) {
  return joined(point, ",", [](const swept_value& each) { return each.key + "=" + each.label; });
}

bool has_toml_extension(const fs::path& file) {
  return lower_case(file.extension().string()) == ".toml";
}

/// `seen` stops loops of symbolic links. A broken link is kept, to fail as a case.
void search(const fs::path& folder, std::set<fs::path>& seen, std::vector<fs::path>& files) {
  if (!seen.insert(fs::canonical(folder)).second) return;
  const std::set<fs::path> entries(fs::directory_iterator(folder), fs::directory_iterator{});
  for (const fs::path& entry : entries) {
    if (entry.filename().string().front() == '.') continue;
    if (std::error_code broken; fs::is_directory(entry, broken)) {
      search(entry, seen, files);
    } else if (has_toml_extension(entry)) {
      files.push_back(entry);
    }
  }
}

fs::path full_path(const fs::path& path) {
  return fs::absolute(path).lexically_normal();
}

fs::path common_ancestor(const fs::path& one, const fs::path& other) {
  fs::path shared;
  const auto end = std::mismatch(one.begin(), one.end(), other.begin(), other.end()).first;
  for (auto part = one.begin(); part != end; ++part) shared /= *part;
  return shared;
}

/// Maps each scenario's name to its operand for `afesim run`.
std::map<std::string, std::string> find_scenarios(const std::vector<std::string>& operands) {
  std::map<std::string, std::string> scenarios;
  std::vector<fs::path> files;
  std::optional<fs::path> root;
  for (const std::string& operand : operands) {
    if (!fs::exists(operand)) {
      load_scenario(with_example_found(operand));  // throws unless it is a built-in scenario
      scenarios.emplace(lower_case(operand), operand);
      continue;
    }
    const bool is_folder = fs::is_directory(operand);
    const std::size_t before = files.size();
    std::set<fs::path> seen;
    if (is_folder) {
      search(operand, seen, files);
    } else {
      files.emplace_back(operand);
    }
    if (files.size() == before)
      throw input_error(operand + ": there is no scenario (*.toml) in or below this folder");
    const fs::path folder = is_folder ? full_path(operand) : full_path(operand).parent_path();
    root = common_ancestor(root.value_or(folder), folder);
  }
  for (const fs::path& file : files) {
    fs::path name = full_path(file).lexically_relative(*root);
    if (has_toml_extension(name)) name.replace_extension();
    // The path must not look like an option.
    const fs::path source = file.string().front() == '-' ? "." / file : file;
    const std::string& first_source = scenarios.emplace(name, source).first->second;
    if (full_path(first_source) != full_path(file)) {
      throw input_error(fmt::format("{} and {} would both be named {}; rename one", first_source,
                                    file.string(), in_quotes(name.string())));
    }
  }
  return scenarios;
}

/// Adds the files that the scenario names to `inputs`.
sweep read_sweep(const std::string& source, const std::vector<std::string>& assignments,
                 std::set<fs::path>& inputs) {
  try {
    // Leave a pipe to the case's run: it can be read only once, and may block.
    if (std::error_code missing; !fs::is_other(source, missing)) {
      key_table keys = load_scenario(with_example_found(source));
      for (const std::string& assignment : assignments) apply_override(keys, assignment);
      for (const fs::path& file : input_files(keys)) inputs.insert(file);
      return sweep(keys);
    }
  } catch (const too_many_cases&) {
    throw;
  } catch (const input_error&) {
    // The case's own run will report this error.
  }
  key_table no_keys;
  return sweep(no_keys);
}

void add_cases(const std::string& name, const std::string& source,
               const std::vector<std::string>& assignments, case_list& list) {
  list.inputs.insert(source);
  const sweep points = read_sweep(source, assignments, list.inputs);
  if (list.cases.size() + points.size() > max_cases) {
    throw input_error(fmt::format(
        "{}: takes the regression beyond the limit of {} cases; run it apart", source, max_cases));
  }
  test_case unswept{name, {}, cases_folder, {"run", source}, checksum(name), {}};
  for (const fs::path& part : fs::path(name)) unswept.folder += "/" + folder_name(part);
  for (const std::string& assignment : assignments)
    unswept.arguments.insert(unswept.arguments.end(), {"--set", assignment});

  for (std::size_t i = 0; i < points.size(); ++i) {
    test_case& each = list.cases.emplace_back(unswept);
    each.point = points.point(i);
    each.shard_key += i;
    if (!each.point.empty()) each.folder += "/" + folder_name(point_label(each.point));
    for (const swept_value& value : each.point) {
      each.arguments.insert(each.arguments.end(), {"--set", value.assignment()});
      if (names_a_file(value.key, value.text)) list.inputs.insert(value.text);
    }
  }
}

}  // namespace

std::string test_case::name() const {
  return point.empty() ? scenario : scenario + "[" + point_label(point) + "]";
}

case_list find_cases(const std::vector<std::string>& operands,
                     const std::vector<std::string>& assignments) {
  // A bad --set stops the whole regression, rather than failing each case.
  key_table overrides;
  for (const std::string& assignment : assignments) apply_override(overrides, assignment);
  const sweep checked(overrides);

  case_list list;
  try {
    for (const auto& [name, source] : find_scenarios(operands))
      add_cases(name, source, assignments, list);
  } catch (const fs::filesystem_error& error) {
    throw unreadable(error.path1(), error.code().value());
  }
  return list;
}

}  // namespace afesim::regress
