#include <cstdio>
#include <memory>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/simulation.hpp"
#include "testbenches/report/findings.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::cli {

namespace {

namespace fs = std::filesystem;
constexpr unsigned conformance_seeds = 5;

/// The findings of a lab that has not run yet.
findings equip(lab& bench, const part& chosen, const std::vector<std::string>& assignments) {
  key_table keys;
  apply_override(keys, "chip.corner=typical");
  for (const std::string& assignment : assignments) apply_override(keys, assignment);
  common_options options = read_common_options(keys, chosen);
  if (options.start != start_mode::cold) {
    keys.refuse("chip.start", "would skip the loops that the bench times; choose cold");
  }
  options.checks = {};
  chosen.equip_lab(bench, keys, options);
  return {chosen, options.corner, options.seed};
}

void take_readings(const lab& bench, findings& found) {
  for (const sheet_row& row : found.rows) {
    found.readings.push_back(bench.readings_of(std::string(row.use.subject)));
  }
  found.plots = bench.plots;
}

/// SystemC elaborates once, so each lab runs in a child process, which fills a shared array.
std::vector<spread> readings_from_child(const part& chosen, std::size_t rows,
                                        const std::vector<std::string>& assignments) {
  const std::size_t bytes = rows * sizeof(spread);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw input_error("there is no memory for another bench");
  const std::shared_ptr<spread> shared(static_cast<spread*>(memory),
                                       [bytes](spread* start) { munmap(start, bytes); });
  const pid_t child = fork();
  if (child == 0) {
    lab bench;
    findings found = equip(bench, chosen, assignments);
    bench.run();
    take_readings(bench, found);
    for (std::size_t row = 0; row < rows; ++row) {
      shared.get()[row] = found.readings[row].value_or(spread{NAN, NAN});
    }
    _exit(done);
  }
  int status = -1;
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
    throw input_error("the bench for the " + chosen.name + " did not finish");
  }
  return {shared.get(), shared.get() + rows};
}

findings over_seeds(const part& chosen, corner_mode corner) {
  findings found(chosen, corner, 1);
  found.readings.resize(found.rows.size());
  for (unsigned seed = 1; seed <= conformance_seeds; ++seed) {
    if (isatty(STDERR_FILENO) != 0) {
      fmt::print(stderr, "{}, {}, seed {}\n", chosen.name, name_of(corner), seed);
    }
    const std::vector<spread> more = readings_from_child(
        chosen, found.rows.size(),
        {fmt::format("chip.corner={}", name_of(corner)), fmt::format("chip.seed={}", seed)});
    for (std::size_t row = 0; row < more.size(); ++row) {
      if (seed == 1) found.readings[row] = more[row];
      found.readings[row]->include(more[row]);
    }
  }
  return found;
}

int write_conformance(const arguments& given) {
  if (given.has("chip") || given.has("set")) given.refuse("--conformance takes only --out");
  const output_folder folder = out_folder_in(given);
  folder.prepare({});
  const fs::path file = folder / "conformance.md";
  std::vector<conformance> all;
  bool passed = true;
  for (const part& chosen : parts()) {
    if (!chosen.in_conformance) continue;
    all.push_back(
        {over_seeds(chosen, corner_mode::typical), over_seeds(chosen, corner_mode::worst)});
    passed = passed && all.back().typical.passed() && all.back().worst.passed();
  }
  defer_interrupts();
  write_file(file, conformance_page(all, conformance_seeds));
  fmt::print("result      {}\nwrote       {}\n", passed ? "passed" : "FAILED", file.string());
  return passed ? done : expectation_failed;
}

}  // namespace

int characterise(const std::vector<std::string>& words) {
  const arguments given(
      {"characterise",
       "(--chip PART [--set KEY=VALUE]... | --conformance) [--out DIR]",
       "Measures a part at its pins, and holds the readings against its data sheet.\n"
       "The part is a typical one, unless --set chip.corner says otherwise.",
       {{"chip", "PART", "the part to measure"},
        set_option,
        {"conformance", nullptr, "measure five of each part in both corners, for conformance.md"},
        out_option}},
      words);
  if (given.has("conformance")) return write_conformance(given);

  lab bench;
  findings found = equip(bench, find_part(given.required("chip")), given.all("set"));
  const output_folder folder = out_folder_in(given);
  const fs::path json_file = folder / "characterisation.json";
  const fs::path html_file = folder / "characterisation.html";
  defer_interrupts();
  folder.prepare({json_file.filename(), html_file.filename()});
  bench.run([&] { found.interrupted = run_kernel(lab::time_limit_s) == run_end::interrupted; });
  take_readings(bench, found);
  write_file(html_file, findings_html(found));
  write_file(json_file, findings_json(found));
  fmt::print("{}wrote       {}, {}\n", findings_text(found), json_file.string(),
             html_file.string());
  return found.passed() ? done : expectation_failed;
}

}  // namespace afesim::cli
