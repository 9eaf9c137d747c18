#pragma once

// Reads and writes a regression's JSON: the cases' reports, summary.json and the journals.

#include <filesystem>
#include <optional>
#include <string>

#include "testbenches/regress/summary.hpp"

namespace afesim::regress {

/// Reads a case's report.json; nothing if it is missing or incomplete.
std::optional<case_result> read_report(const std::filesystem::path& file);

std::string summary_json(const summary& all);

struct journal_entry {
  std::string folder;
  case_result result;
};

/// The case as in summary.json, on one line.
std::string journal_line(const summary& all, const test_case& subject);
std::optional<journal_entry> read_journal_line(const std::string& line);

}  // namespace afesim::regress
