#pragma once

#include <string>
#include <vector>

#include "testbenches/harness/nets.hpp"
#include "testbenches/simulators/design.hpp"

namespace afesim::rtl {

/// The tables of a scenario below [rtl], as TOML with comments: the best guess for each port, from
/// its name, direction and width.
std::string guessed_tables(const std::vector<design_port>& ports, const std::vector<net>& nets);

}  // namespace afesim::rtl
