#pragma once

#include <string>

#include "testbenches/boards/outcome.hpp"

namespace afesim {

/// The text of report.json.
std::string report_json(const outcome& result);
/// What a run prints when it ends.
std::string causes_text(const std::vector<finding>& causes);
std::string summary_text(const outcome& result);

}  // namespace afesim
