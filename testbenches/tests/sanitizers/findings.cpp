// Makes a finding fail the test, in whichever process it is. A test may expect its program to fail,
// or never see the status, as with the cases of "afesim regress". So each process notes its
// findings in a file, and the process that started them all looks there as it exits.

#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <sanitizer/common_interface_defs.h>
#include <string>
#include <unistd.h>

namespace {

constexpr const char* findings_variable = "AFESIM_SANITIZER_FINDINGS";
constexpr int findings_status = 99;

class findings_watch {
 public:
  findings_watch() {
    if (std::getenv(findings_variable) != nullptr) return;
    owner_ = getpid();
    file_ = std::filesystem::temp_directory_path() / ("afesim-findings-" + std::to_string(owner_));
    std::remove(file_.c_str());
    setenv(findings_variable, file_.c_str(), 1);
  }
  findings_watch(const findings_watch&) = delete;
  findings_watch& operator=(const findings_watch&) = delete;

  ~findings_watch() {
    std::ifstream findings(file_);
    if (!is_owner() || !findings) return;
    std::puts("A sanitizer stopped a program that this one started:");
    for (std::string line; std::getline(findings, line);) std::puts(line.c_str());
    std::fflush(stdout);
    std::remove(file_.c_str());
    _exit(findings_status);
  }

  bool is_owner() const { return owner_ == getpid(); }

 private:
  pid_t owner_ = 0;
  std::string file_;
};

const findings_watch watch;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the sanitizers look for these names

// The program's own statuses are 0 to 2. SystemC drops ASan's fake stack at each switch.
extern "C" const char* __asan_default_options() {
  return "exitcode=99:detect_stack_use_after_return=0:handle_abort=1";
}

extern "C" const char* __ubsan_default_options() {
  return "exitcode=99:print_stacktrace=1:print_summary=1";
}

extern "C" void __sanitizer_report_error_summary(const char* error_summary) {
  dprintf(STDERR_FILENO, "%s\n", error_summary);
  const char* file = std::getenv(findings_variable);
  if (file == nullptr || watch.is_owner()) return;
  const int findings = open(file, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW, 0600);
  dprintf(findings, "%s\n", error_summary);
  close(findings);
}

// NOLINTEND(readability-identifier-naming)
