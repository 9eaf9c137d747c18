#include "testbenches/boards/own_files.hpp"

#include <optional>
#include <set>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/limits.hpp"
#include "stimuli/util/text.hpp"

namespace afesim {
namespace {

std::filesystem::path program_folder() {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
}

/// Beside the program in a build tree, or relative to it once installed.
std::optional<std::filesystem::path> own_file(const char* name, const char* installed_folder) {
  for (const std::filesystem::path& folder :
       {program_folder(), program_folder() / installed_folder}) {
    if (std::error_code missing; exists(folder / name, missing)) return canonical(folder) / name;
  }
  return {};
}

std::set<std::filesystem::path> example_files() {
  std::set<std::filesystem::path> files;
  if (const auto folder = own_file("rtl", AFESIM_DATA_FROM_PROGRAM)) {
    std::error_code unreadable;
    for (const auto& entry : std::filesystem::directory_iterator(*folder, unreadable)) {
      if (entry.path().extension() == ".toml") files.insert(canonical(entry.path()));
    }
  }
  return files;
}

}  // namespace

std::filesystem::path library_folder() {
  if (const auto file = own_file("libafesim_hdl.so", AFESIM_HDL_FROM_PROGRAM))
    return file->parent_path();
  throw input_error("libafesim_hdl.so is not in " +
                    (program_folder() / AFESIM_HDL_FROM_PROGRAM).lexically_normal().string() +
                    "; build all of afesim with -DAFESIM_HDL=ON, and install it whole");
}

std::vector<std::pair<std::string, std::string>> rtl_examples() {
  std::vector<std::pair<std::string, std::string>> all;
  for (const std::filesystem::path& file : example_files()) {
    const std::string text = read_text(file, limits::scenario_bytes) + "  \n";
    all.emplace_back(file.stem(), builtin_scenario{"", text}.summary());
  }
  return all;
}

std::string with_example_found(const std::string& operand) {
  std::error_code missing;
  if (!starts_with(lower_case(operand), "rtl-") ||
      std::filesystem::is_regular_file(operand, missing))
    return operand;
  for (const std::filesystem::path& file : example_files()) {
    if (file.stem() == lower_case(operand)) return file;
  }
  return operand;
}

}  // namespace afesim
