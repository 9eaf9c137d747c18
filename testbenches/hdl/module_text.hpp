#pragma once

// The HDL modules' source text: the files in templates/, filled in from the chips' descriptions.

#include <map>
#include <string>

namespace afesim::hdl {

/// Stands in the VHDL where the path of libafesim_hdl.so belongs.
inline constexpr const char* library_placeholder = "@LIBRARY@";

/// Each file's name and text. It builds one of each chip, so call it before the kernel starts.
std::map<std::string, std::string> module_files();

}  // namespace afesim::hdl
