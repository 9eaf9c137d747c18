#pragma once

#include <filesystem>
#include <string>

namespace afesim::hdl {

/// Where a simulator finds afesim. No path here has a blank, or anything else that a shell or make
/// would misread.
struct simulator_files {
  std::filesystem::path sources;    ///< the folder of module_files()
  std::filesystem::path libraries;  ///< the folder of libafesim_hdl.so and afesim.vpi
};

/// Says how to get a program that is not on the PATH. Debian's package has its name.
std::string missing_program(const std::string& name);

/// True if no shell and no make would misread it.
bool is_plain_path(const std::string& path);

/// /tmp/afesim-UID. A simulator runs what is in it, so nobody else may be able to write there.
/// Throws input_error.
std::filesystem::path private_folder();

/// Writes the modules into a folder of this user's own under /tmp, unless they are there already.
/// They cannot be installed, as the VHDL holds the library's path, and GHDL 2.0 takes only 32
/// characters of it. Throws input_error.
simulator_files prepare_simulator_files(const std::filesystem::path& library_folder);

}  // namespace afesim::hdl
