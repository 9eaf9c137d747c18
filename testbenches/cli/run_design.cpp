#include "testbenches/cli/run_design.hpp"

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <thread>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/simulation.hpp"
#include "testbenches/harness/design_run.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/simulators/design_build.hpp"

namespace afesim::cli {
namespace {

/// Waits for the simulator, and passes Ctrl-C on. Returns true if its time stood still for the
/// limit. It counts its own pauses, so that a suspended job does not seem to hang.
bool attend(regress::process& simulator, const rtl::run_exchange& exchange, double stall_limit_s) {
  constexpr std::chrono::duration<double> pause(5e-3);
  constexpr double grace_s = 10;
  progress_bar bar;
  bool has_stalled = false, was_told = false;
  for (double time_s = 0, still_s = 0; simulator.is_running(); std::this_thread::sleep_for(pause)) {
    const rtl::run_progress now = exchange.progress();
    still_s = std::exchange(time_s, now.time_s) == now.time_s ? still_s + pause.count() : 0;
    if (is_interrupted() && !std::exchange(was_told, true)) simulator.send(SIGTERM);
    if (has_stalled && still_s > grace_s) simulator.send(SIGKILL);
    if (!has_stalled && !now.is_ending && still_s > (was_told ? 1 : stall_limit_s)) {
      simulator.send(SIGUSR1);
      has_stalled = true;
      still_s = 0;
    }
    if (bar.is_due()) bar.show(now.fraction, quantity_text(now.time_s, "s", 3) + " simulated");
  }
  return has_stalled;
}

/// Puts the user's paths into a log, if the simulator has written its own.
void respell(const std::filesystem::path& log, const rtl::named_texts& links) {
  const std::filesystem::path draft = log.string() + ".new";
  std::ifstream lines(log);
  std::string line;
  while (std::getline(lines, line) && rtl::with_users_paths(line, links) == line) continue;
  if (!lines || exists(draft)) return;
  output_file respelled(draft);
  for (lines.clear(), lines.seekg(0); std::getline(lines, line);)
    respelled.write(rtl::with_users_paths(line + "\n", links));
  respelled.close();
  rename(draft, log);
}

std::string why_no_answer(const regress::process& simulator, bool has_stalled,
                          const std::filesystem::path& log) {
  const std::vector<std::string> lines = regress::lines_of(log);
  const std::optional<int> signal = simulator.fatal_signal();
  std::string cause = fmt::format("ended with status {}", simulator.exit_status().value_or(0));
  if (signal) cause = fmt::format("was ended by signal {} ({})", *signal, strsignal(*signal));
  if (has_stalled)
    cause = "hung for longer than rtl.stall_limit, perhaps in a loop without a delay";
  return fmt::format(
      "the simulator {}, and left no result; {}", cause,
      lines.empty() ? "it printed nothing"
                    : log.string() + " ends: " +
                          joined({lines.end() - std::min<long>(3, static_cast<long>(lines.size())),
                                  lines.end()},
                                 "\n"));
}

}  // namespace

int run_design(key_table keys, const std::filesystem::path& home, const output_folder& out,
               std::vector<std::filesystem::path> inputs) {
  defer_interrupts();
  part_in(keys);
  rtl::design_build build(rtl::read_design(keys, home), keys);
  const rtl::design& sources = build.sources();
  inputs.insert(inputs.end(), sources.files.begin(), sources.files.end());
  inputs.insert(inputs.end(), sources.lists.begin(), sources.lists.end());
  const rtl::run_order order{keys,
                             out.path(),
                             std::filesystem::current_path(),
                             {inputs.begin(), inputs.end()},
                             build.ports(),
                             sources.top,
                             sources.simulator,
                             build.simulator_title(),
                             build.links(),
                             sources.stall_limit_s};
  rtl::design_run rehearsal(order);
  refuse_a_longer_run(rehearsal.bench(), keys, rehearsal.time_limit_s());
  const std::vector<std::string> command = build.command(rehearsal.logic().wires().pulled_up);

  const std::filesystem::path log = rehearsal.prepare_log();
  const rtl::run_exchange exchange = rtl::run_exchange::made();
  exchange.put(order);
  // GHDL takes only 32 characters of a library's path, so the wrapper gives its name alone.
  const char* search_path = std::getenv("LD_LIBRARY_PATH");
  setenv(
      "LD_LIBRARY_PATH",
      (library_folder().string() + (search_path == nullptr ? "" : std::string(":") + search_path))
          .c_str(),
      1);
  regress::process simulator(command, log, home);
  const bool has_stalled = attend(simulator, exchange, sources.stall_limit_s);
  respell(log, build.links());

  const std::optional<rtl::run_answer> answer = exchange.answer();
  if (!answer) throw input_error(why_no_answer(simulator, has_stalled, log));
  fmt::print("{}", answer->summary);
  if (!answer->refusal.empty()) throw input_error(answer->refusal);
  return answer->passed ? done : expectation_failed;
}

}  // namespace afesim::cli
