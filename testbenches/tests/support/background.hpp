#pragma once

// For tests that act on a program while it runs.

#include <chrono>
#include <csignal>
#include <fstream>
#include <functional>
#include <thread>

#include "testbenches/regress/process.hpp"
#include "testbenches/tests/support/program.hpp"

namespace afesim::test {

/// Only CTest's time limit ends the wait.
inline void wait_until(const std::function<bool()>& condition) {
  while (!condition()) std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

/// A command in a sandbox, with both of its outputs in the file "background.log".
class background : public regress::process {
 public:
  background(const sandbox& box, words command)
      : process(in_folder(box, std::move(command)), box / "background.log"), box_(box) {}

  void wait_for(const std::function<bool()>& condition) {
    wait_until([&] { return condition() || !is_running(); });
    INFO(output());
    REQUIRE(is_running());
  }
  void wait_for_file(const std::string& name) {
    wait_for([&] { return std::filesystem::exists(box_ / name); });
  }
  /// Returns the status as a shell gives it.
  int finish() {
    wait_until([this] { return !is_running(); });
    return exit_status().value_or(128 + fatal_signal().value_or(0));
  }
  std::string output() const { return box_.get("background.log"); }

  std::vector<pid_t> children() const {
    std::vector<pid_t> found;
    for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
      pid_t own = 0;
      pid_t parent = 0;
      std::string name;
      std::string state;
      std::ifstream(entry.path() / "stat") >> own >> name >> state >> parent;
      if (parent == id()) found.push_back(own);
    }
    return found;
  }

 private:
  static words in_folder(const sandbox& box, words command) {
    command.insert(command.begin(), {"env", "--chdir", box / "."});
    return command;
  }

  const sandbox& box_;
};

}  // namespace afesim::test
