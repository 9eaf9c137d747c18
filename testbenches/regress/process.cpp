// Boost.Process 1.74 would replace only the fork and the wait. It makes this file five times slower
// to compile (7.2 s against 1.4 s), and needs Boost.Filesystem linked.

#include "testbenches/regress/process.hpp"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#endif

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"

namespace afesim::regress {

process::process(std::vector<std::string> command, const std::filesystem::path& log,
                 const std::filesystem::path& working_folder, reach signals)
    : signals_(signals) {
  std::vector<char*> argv(command.size() + 1);
  std::transform(command.begin(), command.end(), argv.begin(),
                 [](std::string& word) { return word.data(); });
  const output_file output(log);
  std::signal(SIGCHLD, SIG_DFL);  // an inherited SIG_IGN would discard the exit status
  id_ = fork();
  if (id_ < 0) throw input_error(fmt::format("cannot start {}: {}", argv[0], std::strerror(errno)));
  if (signals == reach::with_children) setpgid(id_, 0);  // on both sides, as either may run first
  if (id_ > 0) return;

#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
  dup2(output.descriptor(), STDOUT_FILENO);
  dup2(output.descriptor(), STDERR_FILENO);
  if (working_folder.empty() || chdir(working_folder.c_str()) == 0) execvp(argv[0], argv.data());
  dprintf(STDERR_FILENO, "cannot start %s: %s\n", argv[0], std::strerror(errno));
  _exit(127);
}

process::~process() {
  send(SIGKILL);
  if (!status_) waitpid(id_, nullptr, 0);
}

bool process::is_running() {
  if (int status = 0; !status_ && waitpid(id_, &status, WNOHANG) == id_) status_ = status;
  return !status_;
}

void process::send(int signal) {
  if (is_running()) kill(signals_ == reach::with_children ? -id_ : id_, signal);
}

std::optional<int> process::exit_status() const {
  return status_ && WIFEXITED(*status_) ? std::optional(WEXITSTATUS(*status_)) : std::nullopt;
}

std::optional<int> process::fatal_signal() const {
  return status_ && WIFSIGNALED(*status_) ? std::optional(WTERMSIG(*status_)) : std::nullopt;
}

std::string own_program(const std::string& called_as) {
  std::error_code unknown;
  const std::string path = std::filesystem::read_symlink("/proc/self/exe", unknown);
  return unknown ? called_as : path;
}

unsigned usable_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<unsigned>(CPU_COUNT(&allowed));
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

std::vector<std::string> lines_of(const std::filesystem::path& log) {
  std::vector<std::string> lines;
  if (std::error_code missing; !std::filesystem::is_regular_file(log, missing)) return lines;
  std::ifstream stream(log);
  for (std::string line; std::getline(stream, line);) {
    if (!trimmed(line).empty()) lines.emplace_back(trimmed(line));
  }
  return lines;
}

}  // namespace afesim::regress
