#pragma once

// The files that come with the program, in a build tree and in an installed copy alike.

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace afesim {

/// The folder of libafesim_hdl.so and afesim.vpi. Throws input_error if they were not built.
std::filesystem::path library_folder();

/// The built-in scenarios that have RTL, and so are files: each one's name, and its summary.
std::vector<std::pair<std::string, std::string>> rtl_examples();

/// The file of such an example, if `operand` names one. Else `operand` itself.
std::string with_example_found(const std::string& operand);

}  // namespace afesim
