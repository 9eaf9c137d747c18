#include "testbenches/harness/design_run.hpp"

#include <fstream>

#include <fmt/core.h>

#include "testbenches/boards/run_files.hpp"
#include "testbenches/harness/port_names.hpp"
#include "testbenches/report/interrupts.hpp"
#include "testbenches/simulators/simulator.hpp"

namespace afesim::rtl {

design_run::design_run(run_order order)
    : order_(std::move(order)),
      chosen_(part_in(order_.keys)),
      request_(read_run_request(order_.keys, chosen_)),
      folder_({order_.out, "--out"}, order_.keys, chosen_,
              {order_.inputs.begin(), order_.inputs.end()}) {
  if (request_.options.level == run_level::stream)
    order_.keys.refuse("run.level", "RTL needs the chip's pins; set it to pin");
  expectations& expected = request_.expected;
  expected.expect_a_picture();
  if (!expected.violation_ids && !expected.violation_kinds && !expected.shows_a_fault())
    expected.violation_ids.emplace();
  logic_ = std::make_unique<harness>("rtl", order_.keys, order_.ports, request_.options);
  request_.options.guest = logic_.get();
  bench_ = chosen_.make_testbench(order_.keys, request_.options);
  logic_->finish_wiring();
}

std::filesystem::path design_run::prepare_log() const {
  const output_folder out(order_.out, "--out");
  out.protect({order_.inputs.begin(), order_.inputs.end()}, {run_files::rtl_log});
  folder_.prepare();
  out.prepare({run_files::rtl_log});
  return out / run_files::rtl_log;
}

std::vector<traced_word*> design_run::add_inner_signal(const std::string& name, unsigned width) {
  std::vector<traced_word*> words;
  for (unsigned low = 0; low < width && !find_port(order_.ports, name); low += 32) {
    inner_word& added = inner_words_.emplace_back();
    added.path = "rtl." + word_name(name, width, low);
    added.width = std::min(width - low, 32U);
    words.push_back(&added.word);
  }
  return words;
}

void design_run::start(const run_exchange& exchange) {
  folder_.take_reports();
  folder_.mention(run_files::rtl_log);
  std::vector<std::string> fast_signals;
  const trace_options& tracing = request_.tracing;
  tracer* trace = folder_.start_trace(order_.keys, tracing, [&](tracer& to) {
    bench_->add_signals(to);
    fast_signals = logic_->add_signals(to, bench_->fast_signals());
    for (inner_word& each : inner_words_)
      to.add(each.word, fast_signals.emplace_back(each.path), each.width);
  });
  if (trace != nullptr && !tracing.from_s && !tracing.to_s)
    bench_->choose_window(*trace, fast_signals);
  method(
      "watch", {}, [this, exchange] { watch(exchange); }, first_run::at_start);
  defer_interrupts();
}

void design_run::watch(const run_exchange& exchange) {
  const double now_s = timebase().now_s();
  logic_->check_pins(timebase::now());
  exchange.put(run_progress{now_s, now_s / bench_->expected_end_s()});
  if (now_s >= request_.time_limit_s) end_ = run_end::time_limit;
  if (is_interrupted()) end_ = run_end::interrupted;
  if (end_ != run_end::finished) return sc_core::sc_stop();
  sc_core::next_trigger(picture_judge::poll_s, sc_core::SC_SEC);
}

std::optional<std::string> design_run::error_in_log() const {
  std::fflush(nullptr);
  const simulator& tool = simulator_named(order_.simulator);
  std::ifstream log(std::filesystem::path(order_.out) / run_files::rtl_log);
  std::string line, next_line;
  for (std::getline(log, line); log || !line.empty(); line = std::exchange(next_line, {})) {
    std::getline(log, next_line);
    if (!tool.is_error(line, next_line)) continue;
    return fmt::format("the RTL reported an error: {} (see {})",
                       trimmed(with_users_paths(line, order_.links)), run_files::rtl_log);
  }
  return {};
}

run_answer design_run::conclude(ending how) {
  if (how == ending::by_board) logic_->check_pins(never);
  if (sc_core::sc_get_status() != sc_core::SC_STOPPED) sc_core::sc_stop();
  folder_.close_trace();
  outcome result = bench_->finish();
  result.summary.insert(result.summary.begin(),
                        {"rtl", order_.top + ", in " + order_.simulator_title});
  result.facts.emplace_back("simulator", order_.simulator);
  logic_->describe(result);

  const std::optional<std::string> error = error_in_log();
  std::optional<std::string> cut_short =
      why_cut_short(is_interrupted() ? run_end::interrupted : end_, result);
  const std::string now = quantity_text(timebase().now_s(), "s", 6);
  if (!cut_short && how == ending::stalled) {
    cut_short = fmt::format(
        "the RTL hangs: time has stood at {} for rtl.stall_limit ({}); look for a loop without a "
        "delay, or "
        "logic that feeds itself",
        now, quantity_text(order_.stall_limit_s, "s"));
  } else if (!cut_short && how == ending::by_design) {
    cut_short = error.value_or(
        fmt::format("the RTL ended the simulation at {}, before the picture was judged", now));
  }
  if (error) result.failures.insert(result.failures.begin(), *error);
  const run_folder::conclusion end =
      folder_.conclude(std::move(result), request_.expected, request_.options, cut_short);
  return {end.passed, end.summary, end.refusal.value_or("")};
}

}  // namespace afesim::rtl
