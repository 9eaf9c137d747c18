#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace afesim::regress {

/// A child process. The destructor kills it, and it gets SIGTERM if this program dies.
class process {
 public:
  /// Whom a signal reaches. A compiler's driver does not pass one on to its stages.
  enum class reach { itself, with_children };

  /// Searches PATH as execvp does. `log` gets stdout, stderr, and the reason if the program cannot
  /// be started. Throws input_error if the log cannot be created.
  process(std::vector<std::string> command, const std::filesystem::path& log,
          const std::filesystem::path& working_folder = {}, reach signals = reach::itself);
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
  reach signals_;
  std::optional<int> status_;
};

/// The full path of the running program, or `called_as` where /proc does not give it.
std::string own_program(const std::string& called_as);
/// The number of cores in this process's affinity mask.
unsigned usable_cores();

/// A log's non-blank lines, trimmed; none if there is no such file.
std::vector<std::string> lines_of(const std::filesystem::path& log);

}  // namespace afesim::regress
