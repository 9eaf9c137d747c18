#pragma once

// The modules' parameters SCENARIO and SET.

#include <string>
#include <string_view>
#include <vector>

#include "testbenches/boards/parts.hpp"

namespace afesim::hdl {

/// Splits SET at the blanks that are outside quotes and brackets.
std::vector<std::string> assignments_in(std::string_view set);

/// Throws input_error.
key_table keys_of(const std::string& scenario, const std::string& set);

/// The module's part, or the grade of it that chip.part names. Throws input_error if the keys are
/// for another chip.
const part& part_for(const std::string& module_part, key_table& keys);

}  // namespace afesim::hdl
