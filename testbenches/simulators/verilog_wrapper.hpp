#pragma once

// The module around a Verilog design. Its nets w0, w1 and so on are the design's words.

#include <set>
#include <string>

#include "testbenches/simulators/workshop.hpp"

namespace afesim::rtl {

inline constexpr const char* verilog_wrapper_file = "afesim_top.v";

/// The words are its ports, or else it passes them to the system task $afesim_design.
std::string verilog_wrapper(const design& sources, const std::vector<design_port>& ports,
                            const std::set<std::size_t>& pulled_up, bool has_ports);

/// Calls inspect(is_verilog_2005) for SystemVerilog, and for the older language if that fails.
template <class Inspect>
design_interface in_either_verilog(Inspect inspect) {
  try {
    return inspect(false);
  } catch (const compile_error& first) {
    try {
      design_interface found = inspect(true);
      found.is_verilog_2005 = true;
      return found;
    } catch (const compile_error&) {
      throw first;
    }
  }
}

}  // namespace afesim::rtl
