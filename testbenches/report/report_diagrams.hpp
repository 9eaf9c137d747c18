#pragma once

// The report's diagrams, drawn from the recorder's data as the chip_sheet specifies.

#include <optional>
#include <string>
#include <vector>

#include "afesim/checks.hpp"

#include "testbenches/diagrams/diagram.hpp"
#include "testbenches/report/recorder.hpp"

namespace afesim {

std::vector<std::string> signals_to_record(const chip_sheet& sheet);

/// From power-on until a little after the signals have settled. Empty if none of them changed.
std::optional<diagram> settling_diagram(const settling_plot& plot, const recorder& record,
                                        const recorder::chip_log& chip, double end_s);

/// The signals around a violation's first occurrence. Empty if the sheet has no view for it.
std::optional<diagram> violation_diagram(const violation& broken, const chip_sheet& sheet,
                                         const recorder& record, double end_s);

}  // namespace afesim
