#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace afesim::cli {

struct option {
  const char* name;        ///< "jobs", or "jobs,j" with a short form
  const char* value_name;  ///< in capitals; null for a flag
  const char* help;
  bool repeats = false;
};

/// The source of a command's --help, which the man page and the shell completion read in turn.
struct syntax {
  std::string command;
  std::string usage;  ///< what follows the command's name
  std::string purpose;
  std::vector<option> options;
  std::size_t min_operands = 0;
  std::size_t max_operands = 0;
};

/// Thrown once --help has been printed, to end the command with status 0.
struct help_shown {};

/// One command's parsed options and operands.
class arguments {
 public:
  /// Throws input_error for bad usage.
  arguments(const syntax& command, const std::vector<std::string>& args);

  const std::vector<std::string>& operands() const { return operands_; }
  bool has(const std::string& name) const { return values_.count(name) != 0; }
  std::vector<std::string> all(const std::string& name) const;
  std::optional<std::string> value(const std::string& name) const;
  std::string required(const std::string& name) const;

  /// Throws input_error with the cause, and a pointer to --help.
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  std::string command_;
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace afesim::cli
