// Times one simulation, and prints nanoseconds per clock and peak memory in MB. scripts/bench
// computes the ratios.
//
//     afesim_benchmark plain|KEY=VALUE... [trace=FILE]
//     afesim_benchmark own_bench|own_bench_stub|tda8752_stub|tda8752_delays_stub|...

#include <iostream>
#include <optional>
#include <string>
#include <sys/resource.h>
#include <vector>

#include "stimuli/scenario/scenario.hpp"
#include "testbenches/benchmarks/own_bench.hpp"
#include "testbenches/benchmarks/plain_model.hpp"
#include "testbenches/benchmarks/stopwatch.hpp"
#include "testbenches/boards/scenario_keys.hpp"

namespace afesim {

namespace {

double time_plain_model(const std::optional<std::string>& trace_file) {
  plain_model model("plain");
  sc_core::sc_trace_file* trace = nullptr;
  if (trace_file) {
    trace = sc_core::sc_create_vcd_trace_file(trace_file->c_str());
    sc_core::sc_trace(trace, model.clock, "clock");
    for (const auto& code : model.codes) sc_core::sc_trace(trace, code, code.basename(), 8);
  }
  const double spent_ns = cpu_time_ns([&] {
    sc_core::sc_start(trace_file ? 10 : 40, sc_core::SC_MS);
    if (trace != nullptr) sc_core::sc_close_vcd_trace_file(trace);
  });
  return spent_ns / static_cast<double>(model.clocks);
}

/// For a module that counts its clocks.
template <class Bench, class... Arguments>
double time_bench(double duration_s, Arguments... arguments) {
  const Bench bench("bench", arguments...);
  const double spent_ns = cpu_time_ns([&] { sc_core::sc_start(duration_s, sc_core::SC_SEC); });
  return spent_ns / static_cast<double>(bench.clocks);
}

std::optional<double> time_named_bench(const std::string& name) {
  if (name == "own_bench") return time_bench<own_bench>(20e-3, true);
  if (name == "own_bench_stub") return time_bench<own_bench>(20e-3, false);
  if (name == "tda8752_stub") return time_bench<tda8752_stub>(20e-3, false);
  if (name == "tda8752_delays_stub") return time_bench<tda8752_stub>(20e-3, true);
  if (name == "tlc5733a_stub") return time_bench<tlc5733a_stub>(150e-3);
  if (name == "tda8784_stub") return time_bench<tda8784_stub>(50e-3);
  return {};
}

double time_board(key_table& keys, const std::optional<std::string>& trace_file) {
  const part& chosen = find_part(keys.text("chip.part").value_or("tda8752b"));
  common_options options = read_common_options(keys, chosen);
  options.level = read_run_level(keys);
  options.frames = keys.count("run.frames", 1, 1000).value_or(1);
  const std::unique_ptr<testbench> bench = chosen.make_testbench(keys, options);
  std::optional<tracer> trace;
  if (trace_file) {
    trace.emplace("trace", *trace_file);
    bench->add_signals(*trace);
    trace->keep_only({"CKADCO", "R", "G", "B"});
  }
  const double spent_ns = cpu_time_ns([&] {
    sc_core::sc_start();
    if (trace) trace->close();
  });
  return spent_ns / static_cast<double>(bench->finish().clocks);
}

double time_case(const std::vector<std::string>& words) {
  if (const auto clock_ns = time_named_bench(words.empty() ? "" : words.front())) return *clock_ns;
  key_table keys;
  bool plain = false;
  for (const std::string& word : words) {
    plain |= word == "plain";
    if (word != "plain") apply_override(keys, word);
  }
  const std::optional<std::string> trace_file = keys.text("trace");
  return plain ? time_plain_model(trace_file) : time_board(keys, trace_file);
}

}  // namespace

}  // namespace afesim

int sc_main(int argc, char** argv) {
  sc_core::sc_report_handler::set_actions(sc_core::SC_INFO, sc_core::SC_DO_NOTHING);
  const double clock_ns = afesim::time_case({argv + 1, argv + argc});
  rusage used{};
  getrusage(RUSAGE_SELF, &used);
  std::cout << clock_ns << ' ' << static_cast<double>(used.ru_maxrss) / 1024 << '\n';
  return 0;
}
