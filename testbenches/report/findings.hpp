#pragma once

// The results of `afesim characterise`, and their output as text, JSON, HTML and Markdown.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "models/core/description.hpp"
#include "testbenches/measure/lab.hpp"

namespace afesim {

struct findings {
  findings(const part_description& measured, corner_mode in_corner, std::uint64_t of_seed);

  std::string part;
  std::string source;
  std::vector<sheet_row> rows;
  corner_mode corner;
  std::uint64_t seed;
  std::vector<std::optional<spread>> readings;  ///< one for each row
  std::vector<plot> plots;
  bool interrupted = false;

  /// `none` for a row that is not measured, and for every row of an interrupted run.
  verdict verdict_of(std::size_t row) const {
    return rows[row].is_measured() && !interrupted ? judge_reading(rows[row], readings[row], corner)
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

cells sheet_cells(const sheet_row& row);
inline const char* basis_of(const sheet_row& row) {
  return row.use.is_prediction ? "prediction" : "fitted";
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
