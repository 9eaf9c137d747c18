#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/core/clock_engine.hpp"
#include "models/core/quantity_text.hpp"
#include "stimuli/dumps/sample_table.hpp"
#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/bus_programmer.hpp"
#include "testbenches/boards/replay_board.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/dump_options.hpp"
#include "testbenches/cli/replay_gauge.hpp"
#include "testbenches/cli/simulation.hpp"

namespace afesim::cli {

namespace {

std::map<std::string, std::string> pin_assignments(const arguments& given,
                                                   const std::string& name) {
  std::map<std::string, std::string> by_pin;
  for (const std::string& word : given.all(name)) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) {
      given.refuse(fmt::format("--{} {} has no '='", name, in_quotes(word)));
    }
    const std::string pin = upper_case(trimmed(word.substr(0, equals)));
    if (!by_pin.emplace(pin, trimmed(word.substr(equals + 1))).second) {
      given.refuse(fmt::format("--{} names {} twice", name, in_quotes(pin)));
    }
  }
  return by_pin;
}

/// Opens the files, and makes the kernel fine enough for all of them.
std::vector<dump_file> open_dumps(const arguments& given) {
  std::vector<dump_file> files;
  int exponent = -12;
  for (const std::string& path : given.operands()) {
    files.push_back({path, open_dump(path, hints_in(given))});
    exponent = std::min(exponent, files.back().reader->unit_exponent());
  }
  sc_core::sc_set_time_resolution(std::pow(10, exponent + 15), sc_core::SC_FS);
  return files;
}

std::vector<std::string> time_bases_of(const std::vector<dump_file>& files) {
  std::vector<std::string> lines;
  for (const dump_file& file : files) {
    if (const sample_table* table = file.reader->table()) {
      lines.push_back(file.path.string() + ": from " + table->time_base);
    }
  }
  return lines;
}

void describe_wiring(const replay_board& board, std::vector<std::string> time_bases,
                     outcome& result) {
  std::vector<std::pair<std::string, std::string>> rows{
      {"bound", board.connections().empty() ? "nothing: no signal has a pin's name; use --map"
                                            : joined(board.connections(), "\n")},
      {"resting", joined(board.resting_pins(), " ")}};
  if (!board.pins_that_saw_x().empty()) {
    rows.emplace_back("saw x", joined(board.pins_that_saw_x(), " ") +
                                   " (taken as the level before, or else after)");
  }
  if (board.time_offset_s() > 0) {
    time_bases.push_back(quantity_text(board.time_offset_s(), "s") + " is added, to start at 0");
  }
  if (!time_bases.empty()) rows.emplace_back("time", joined(time_bases, "\n"));
  result.facts.emplace_back("time_offset_s", board.time_offset_s());
  result.summary.insert(result.summary.begin(), rows.begin(), rows.end());
}

void describe_capture(const replay_board& board, const checker& checks, outcome& result) {
  if (result.clocks == 0 && board.has_video())
    result.summary.emplace_back(
        "clock",
        "none came, so nothing was converted; map one, or give one as in --tie CLK=14.318MHz");
  if (const std::size_t gaps = board.gap_count(); gaps != 0) {
    result.facts.emplace_back("gaps", std::uint64_t{gaps});
    result.summary.emplace_back(
        "gaps",
        fmt::format("{}; nothing is checked in or across a gap, and no cause is sought", gaps));
  }
  outcome::text_list open;
  std::string text;
  for (const auto& [id, message] : checks.open_questions()) {
    const auto is_broken = [&id = id](const violation& each) { return each.id == id; };
    if (std::any_of(result.violations.begin(), result.violations.end(), is_broken)) continue;
    open.emplace_back(id, message);
    text += fmt::format("{}: the capture is too coarse to tell\n{}\n", id, message);
  }
  if (open.empty()) return;
  result.facts.emplace_back("undecided", open);
  result.summary.emplace_back("undecided", text);
}

}  // namespace

int replay(const std::vector<std::string>& words) {
  const arguments given(
      {"replay",
       "FILE... --chip PART [--map PIN=SIGNAL]... [--tie PIN=VALUE]... [--set KEY=VALUE]... [--out "
       "DIR]",
       "Drives a chip's inputs from the signals of the same names, and reports what it did.\n"
       "A file is a VCD, an FST, a CSV table or a SPICE raw file.",
       {{"chip", "PART", "the chip; 'afesim list' names them"},
        {"map", "PIN=SIGNAL", "drive a pin from a signal: clk, top.dut.clk, bus[3] or b.csv:CH1",
         true},
        {"scope", "SCOPE", "bind pins by name only to the signals of this scope"},
        {"tie", "PIN=VALUE", "hold a pin at 0, 1 or a voltage, or give it a clock: CLK=14.318MHz",
         true},
        sample_rate_option,
        step_option,
        set_option,
        out_option},
       1,
       1000},
      words);
  const part& chosen = find_part(given.required("chip"));
  key_table keys;
  for (const std::string& assignment : given.all("set")) apply_override(keys, assignment);
  if (keys.text("chip.part")) keys.refuse("chip.part", "a replay takes its part from --chip");
  keys.set_subject("a replay of the " + chosen.name);
  const common_options options = read_common_options(keys, chosen);
  const expectations expected = read_expectations(keys, chosen, false);
  const trace_options tracing = read_trace_options(keys);
  replay_board::wiring wiring{pin_assignments(given, "map"), pin_assignments(given, "tie"),
                              given.value("scope").value_or(""),
                              keys.quantity("run.time_limit", "s", 0, 5000).value_or(10)};

  std::vector<dump_file> files = open_dumps(given);
  const std::vector<std::string> time_bases = time_bases_of(files);
  const progress_gauge gauge = replay_gauge(files);
  simulation session(given, keys, chosen, {given.operands().begin(), given.operands().end()});
  const std::unique_ptr<loose_chip> chip = chosen.make_chip(keys, options);
  bus_programmer processor("processor");
  processor.socket(chip->socket());
  wiring.write_register = [&](unsigned address, unsigned value) {
    processor.write_register(*chosen.chip, address, value);
  };
  replay_board board("replay", chip->pins(), std::move(files), wiring);
  checker& checks = child_of<clock_engine>(chip->module()).checks();
  checks.take_capture(board.limits(hints_in(given).sample_rate_hz));
  session.start_trace(keys, tracing, [&](tracer& to) { to.add_chip(chip->module()); });
  session.run(gauge);

  outcome result;
  chip->add_to(result);
  // Across a gap, the pins show pulses that never were.
  if (board.gap_count() == 0) result.causes = chip->diagnose();
  describe_capture(board, checks, result);
  describe_wiring(board, time_bases, result);
  if (!board.follows_a_signal() &&
      (expected.violation_ids || expected.violation_kinds || expected.cause_ids)) {
    result.failures.emplace_back("no pin follows a signal, so the checks had nothing to judge");
  }
  if (board.damage()) result.failures.push_back(*board.damage());
  const int status = session.conclude(std::move(result), expected, options);
  if (board.damage()) throw input_error(*board.damage() + "; the results up to there are kept");
  return status;
}

}  // namespace afesim::cli
