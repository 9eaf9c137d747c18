#include "testbenches/hdl/bridge/bridge.hpp"

#include <algorithm>
#include <cctype>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include <fmt/core.h>

#include "testbenches/report/interrupts.hpp"
#include "testbenches/report/run_report.hpp"

namespace afesim::hdl {

namespace {

void print_to_standard_output(const char* text) {
  std::fputs(text, stdout);
  std::fflush(stdout);
}

/// "tb.adc" for Verilator's "TOP.tb.adc", and for VHDL's ":tb:adc:".
std::string dotted(const std::string& path) {
  return joined(split(starts_with(path, "TOP.") ? path.substr(4) : path, ".:"), ".");
}

}  // namespace

bridge::bridge() : print_(print_to_standard_output) {
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 0);
  sc_core::sc_report_handler::set_handler(handle_report);
}

void bridge::fail(const std::string& cause) {
  has_failed_ = true;
  print_(fmt::format("afesim: {}{}{}\n", *served_, served_->empty() ? "" : ": ", cause).c_str());
}

void bridge::handle_report(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (starts_with(report.get_msg_type(), "/afesim/")) return of_process().print_violation(report);
  if (report.get_severity() >= sc_core::SC_ERROR)
    sc_core::sc_report_handler::default_handler(report, actions);
}

void bridge::print_violation(const sc_core::sc_report& report) {
  std::string message = report.get_msg();
  for (const auto& each : chips_) {
    const std::string own_name = std::string(each->name()) + ".chip";
    if (starts_with(message, own_name)) message.replace(0, own_name.size(), each->given().path);
  }
  const bool is_fatal = report.get_severity() >= sc_core::SC_ERROR;
  print_(fmt::format("afesim: {} {} at {}: {}\n", is_fatal ? "fatal violation" : "violation",
                     report.get_msg_type(), quantity_text(timebase().now_s(), "s", 12), message)
             .c_str());
  has_failed_ |= is_fatal;
  for (const checker_slot& slot : checkers_) {
    if (slot.checker && slot.verdict == 0) slot.checker->note_violation();
  }
}

void bridge::require_elaboration() const {
  if (has_started_)
    throw input_error("time has started; add every instance before the first advance");
}

/// SystemC's names have no dots or blanks.
std::string bridge::module_name(const std::string& path) const {
  std::string name = path.empty() ? "instance" : path;
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return sc_core::sc_find_object(name.c_str()) == nullptr
             ? name
             : sc_core::sc_gen_unique_name(name.c_str());
}

int bridge::add_chip(const chip_instance::parameters& given, int precision) {
  served_ = &(new_instance_ = dotted(given.path));
  require_elaboration();
  constexpr int picoseconds = -12;
  if (precision > picoseconds) {
    throw input_error(
        fmt::format("the time precision is {}, but the chip's edges need 1 ps; remove the "
                    "simulator's option that overrides it",
                    quantity_text(std::pow(10, precision), "s")));
  }
  chips_.push_back(std::make_unique<chip_instance>(
      module_name(new_instance_).c_str(),
      chip_instance::parameters{new_instance_, given.part, given.scenario, given.set}));
  return static_cast<int>(chips_.size()) - 1;
}

int bridge::add_checker(const picture_checker::parameters& given) {
  served_ = &(new_instance_ = dotted(given.path));
  require_elaboration();
  if (given.folder.empty()) throw input_error("FOLDER is empty; name a folder");
  for (const checker_slot& other : checkers_) {
    if (std::filesystem::weakly_canonical(std::filesystem::absolute(other.given.folder) / "") !=
        std::filesystem::weakly_canonical(std::filesystem::absolute(given.folder) / ""))
      continue;
    throw input_error(fmt::format("{} writes to {} too; give each checker its own FOLDER",
                                  other.given.path, in_quotes(given.folder)));
  }
  checkers_.push_back({given});
  checkers_.back().given.path = new_instance_;
  return static_cast<int>(checkers_.size()) - 1;
}

void bridge::refuse_number(const char* what, int number) {
  throw input_error(fmt::format("no {} has the number {}", what, number));
}

bridge::checker_slot& bridge::checker(int handle) {
  if (static_cast<std::size_t>(handle) >= checkers_.size()) refuse_number("checker", handle);
  start_or_stop();
  checker_slot& found = checkers_[static_cast<std::size_t>(handle)];
  served_ = &found.given.path;
  return found;
}

chip_instance& bridge::chip_for(const picture_checker::parameters& given) const {
  std::vector<std::string> all, fitting;
  chip_instance* found = nullptr;
  for (const auto& each : chips_) {
    if (each->source() == nullptr) continue;
    const chip_instance::parameters& chip = each->given();
    all.push_back(fmt::format("{} ({})", chip.path, chip.scenario));
    if (!given.scenario.empty() && given.scenario != chip.scenario) continue;
    if (!given.chip.empty() && !names_path(dotted(given.chip), chip.path)) continue;
    fitting.push_back(chip.path);
    found = each.get();
  }
  if (fitting.size() == 1) return *found;
  if (all.empty())
    throw input_error("no chip plays a picture; give one a SCENARIO, such as \"demo\"");
  throw input_error(fitting.empty()
                        ? "no chip fits its CHIP and SCENARIO; choose one of " + joined(all)
                        : "it could judge " + joined(fitting, " or ") + "; name one in CHIP");
}

void bridge::start_or_stop() {
  if (!has_started_) start();
  if (!is_interrupted()) return;
  finish();
  reraise_interrupt();
}

void bridge::start() {
  for (checker_slot& slot : checkers_) {
    served_ = &slot.given.path;
    slot.checker = std::make_unique<picture_checker>(module_name(slot.given.path).c_str(),
                                                     slot.given, chip_for(slot.given));
  }
  for (const auto& each : chips_) each->apply(0);
  kernel_.take_over_pixel_timers();
  kernel_.start();
  has_started_ = true;
  for (const auto& each : chips_) {
    for (std::size_t pin = 0; pin < each->ports().size(); ++pin) {
      if (!each->ports()[pin].is_input()) each->outputs().note_change(pin);
    }
  }
  // VHDL has no hook for the end of a simulation.
  std::atexit(afesim_finish);
  // Unless the simulator deals with Ctrl-C itself, it must wait for the checkers' folders.
  struct sigaction present {};
  sigaction(SIGINT, nullptr, &present);
  if (!checkers_.empty() && present.sa_handler == SIG_DFL) defer_interrupts();
}

ticks bridge::run_to(ticks time) {
  const ticks next = kernel_.run_to(time);
  // Only a trace that cannot be written stops the kernel. finish() says why.
  has_failed_ |= kernel_stepper::has_stopped();
  return has_failed_ ? never : next;
}

// What the chips do by themselves at this time comes first, whichever process the simulator ran
// first.
ticks bridge::advance(chip_instance& instance, ticks time) {
  start_or_stop();
  ticks next = run_to(time);
  if (has_failed_) return never;
  const ticks now = timebase::now();
  instance.inputs().report_unknown(now);
  if (instance.apply(now)) next = run_to(now);
  instance.count_violations();
  return std::min(next, instance.inputs().next_check(now));
}

int bridge::conclude(checker_slot& slot) {
  served_ = &slot.given.path;
  slot.verdict = AFESIM_DONE;
  const run_folder::conclusion end = slot.checker->conclude();
  print_(fmt::format("afesim: {}:\n{}", slot.given.path, end.summary).c_str());
  if (end.refusal) throw input_error(*end.refusal);
  if (end.passed) slot.verdict |= AFESIM_PASSED;
  return slot.verdict;
}

void bridge::finish() {
  if (!has_started_ || std::exchange(has_finished_, true)) return;
  for (const auto& each : chips_) each->inputs().report_unknown(never);
  if (sc_core::sc_get_status() != sc_core::SC_STOPPED) sc_core::sc_stop();
  for (checker_slot& slot : checkers_) {
    try {
      if (slot.verdict == 0) conclude(slot);
    } catch (const input_error& fault) {
      fail(fault.what());
    }
  }
  // A checker's summary has the causes of its own chip.
  for (const auto& each : chips_) {
    const auto watches = [&](const checker_slot& slot) { return slot.checker->watches(*each); };
    if (has_failed_ || std::any_of(checkers_.begin(), checkers_.end(), watches)) continue;
    const std::string causes = causes_text(each->chip().diagnose());
    if (!causes.empty()) print_(fmt::format("afesim: {}:\n{}", each->given().path, causes).c_str());
  }
}

}  // namespace afesim::hdl
