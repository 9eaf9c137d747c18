#pragma once

#include <filesystem>

namespace afesim::hdl {

/// Where a simulator finds afesim. No path here has a blank, or anything else that a shell or make
/// would misread.
struct simulator_files {
  std::filesystem::path sources;    ///< the folder of module_files()
  std::filesystem::path libraries;  ///< the folder of libafesim_hdl.so and afesim.vpi
};

/// Writes the modules into a folder of this user's own under /tmp, unless they are there already.
/// They cannot be installed, as the VHDL holds the library's path, and GHDL 2.0 takes only 32
/// characters of it. Throws input_error.
simulator_files prepare_simulator_files(const std::filesystem::path& library_folder);

}  // namespace afesim::hdl
