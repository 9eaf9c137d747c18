#pragma once

#include <filesystem>
#include <vector>

#include "stimuli/scenario/key_table.hpp"
#include "testbenches/report/output_folder.hpp"

namespace afesim::cli {

/// `afesim run` for a scenario with [rtl]. `home` is the scenario's folder.
int run_design(key_table keys, const std::filesystem::path& home, const output_folder& out,
               std::vector<std::filesystem::path> inputs);

}  // namespace afesim::cli
