#pragma once

// What `afesim characterise` found, and the forms in which it says so.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "testbenches/measure/lab.hpp"

namespace afesim {

struct findings : data_sheet {
  std::string part;
  corner_mode corner = corner_mode::typical;
  std::uint64_t seed = 1;
  std::vector<std::optional<spread>> readings;  ///< one for each row
  std::vector<plot> plots;
  bool interrupted = false;

  /// `none` for a row that is not measured, and for all if some readings may be missing.
  verdict verdict_of(std::size_t row) const {
    return rows[row].is_measured() && !interrupted ? rows[row].judge(readings[row], corner)
                                                   : verdict::none;
  }
  std::size_t count(verdict wanted) const {
    std::size_t found = 0;
    for (std::size_t row = 0; row < rows.size(); ++row) found += verdict_of(row) == wanted ? 1 : 0;
    return found;
  }
  bool passed() const { return !interrupted && count(verdict::failure) == 0; }
  std::string tally() const;
};

using cells = std::vector<std::string>;
inline const cells sheet_headings{"symbol", "parameter", "conditions", "min", "typ", "max", "unit"};

inline cells sheet_cells(const characteristic& row) {
  return {row.symbol, row.parameter, row.conditions, row.min, row.typ, row.max, row.unit};
}
inline cells with(cells first, const cells& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

std::string findings_text(const findings& found);
std::string findings_json(const findings& found);
std::string findings_html(const findings& found);

/// One part's findings in both corners, each over several seeds.
struct conformance {
  findings typical, worst;
};
std::string conformance_page(const std::vector<conformance>& parts, unsigned seeds);

}  // namespace afesim
