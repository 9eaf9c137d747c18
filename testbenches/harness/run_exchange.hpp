#pragma once

// `afesim run` starts the simulator, and the board runs inside that. They share one nameless file:
// first the order is in it, and in the end the answer.

#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "testbenches/simulators/design.hpp"

namespace afesim::rtl {

struct run_order {
  key_table keys;
  std::string out, working_folder;
  std::vector<std::string> inputs;
  std::vector<design_port> ports;
  std::string top, simulator, simulator_title;
  named_texts links;
  double stall_limit_s = 0;
};

struct run_answer {
  bool passed = false;
  std::string summary, refusal;
};

struct run_progress {
  double time_s = 0, fraction = 0;
  bool is_ending = false;
};

/// Its functions throw input_error.
class run_exchange {
 public:
  /// A new one, which the programs that this one starts will find.
  static run_exchange made();
  static run_exchange inherited();

  void put(const run_order& order) const;
  void put(const run_answer& answer) const;
  void put(const run_progress& progress) const;

  run_order order() const;
  std::optional<run_answer> answer() const;
  run_progress progress() const;

 private:
  explicit run_exchange(int descriptor) : descriptor_(descriptor) {}

  void write(const std::string& message) const;
  std::string read() const;

  int descriptor_;
};

}  // namespace afesim::rtl
