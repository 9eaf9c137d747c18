#pragma once

#include <memory>
#include <string>
#include <vector>

#include "testbenches/hdl/bridge/kernel_stepper.hpp"
#include "testbenches/hdl/picture_checker.hpp"

namespace afesim::hdl {

/// Owns the process's one SystemC kernel, and steps it as the simulator's time goes on.
class bridge {
 public:
  static bridge& of_process() {
    // It is never destroyed, as a simulator may still call while the process exits.
    static auto* const only = new bridge;
    return *only;
  }

  void print_with(void (*print)(const char*)) { print_ = print; }
  bool has_failed() const { return has_failed_; }
  bool has_finished() const { return has_finished_; }
  /// Prints the cause, under the name of the instance that is being served.
  void fail(const std::string& cause);

  // These throw input_error.
  int add_chip(const chip_instance::parameters& given, int precision);
  int add_checker(const picture_checker::parameters& given);
  [[noreturn]] static void refuse_number(const char* what, int number);
  chip_instance& chip(int handle) {
    if (static_cast<std::size_t>(handle) >= chips_.size()) refuse_number("chip", handle);
    chip_instance& found = *chips_[static_cast<std::size_t>(handle)];
    served_ = &found.given().path;
    return found;
  }
  ticks advance(chip_instance& instance, ticks time);
  /// Calls step(judge) unless it is done, and returns its verdict.
  template <class Step>
  int with_checker(int handle, ticks time, Step step) {
    checker_slot& slot = checker(handle);
    if (slot.verdict != 0) return slot.verdict;
    step(slot.checker->judge());
    if (!slot.checker->judge().has_finished()) return 0;
    run_to(time);
    return conclude(slot);
  }
  void finish();

 private:
  struct checker_slot {
    picture_checker::parameters given;
    std::unique_ptr<picture_checker> checker = {};  // made once every chip is known
    int verdict = 0;
  };

  bridge();
  static void handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions);
  void print_violation(const sc_core::sc_report& report);
  void require_elaboration() const;
  std::string module_name(const std::string& path) const;
  chip_instance& chip_for(const picture_checker::parameters& given) const;
  checker_slot& checker(int handle);
  /// Starts the kernel at the first call, and ends the process after Ctrl-C.
  void start_or_stop();
  void start();
  /// Returns the time of the next activity after that.
  ticks run_to(ticks time);
  int conclude(checker_slot& slot);

  void (*print_)(const char*);
  std::vector<std::unique_ptr<chip_instance>> chips_;
  std::vector<checker_slot> checkers_;
  const std::string* served_ = &new_instance_;
  std::string new_instance_;
  kernel_stepper kernel_;
  bool has_started_ = false, has_failed_ = false, has_finished_ = false;
};

}  // namespace afesim::hdl
