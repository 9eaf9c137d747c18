#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace afesim::regress {

/// A child process. It is killed with this object, and asked to stop if this program is killed.
class process {
 public:
  /// A program without a slash is looked for in PATH. Both of its outputs go into `log`, and so
  /// does the reason if it cannot be started. Throws input_error if the log cannot be made.
  process(std::vector<std::string> command, const std::filesystem::path& log);
  process(const process&) = delete;
  process& operator=(const process&) = delete;
  ~process();

  pid_t id() const { return id_; }
  bool is_running();
  void send(int signal);

  /// Nothing while it runs, or if a signal ended it.
  std::optional<int> exit_status() const;
  std::optional<int> fatal_signal() const;

 private:
  pid_t id_ = 0;
  std::optional<int> status_;
};

/// The full path of the running program, if the system tells it.
std::string own_program(const std::string& called_as);
/// Those that this process may use.
unsigned usable_cores();

/// Those that are not blank; none if there is no such file.
std::vector<std::string> lines_of(const std::filesystem::path& log);

}  // namespace afesim::regress
