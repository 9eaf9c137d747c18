#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>
#include <utility>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/out_option.hpp"
#include "testbenches/cli/progress_bar.hpp"
#include "testbenches/diagrams/markup.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/regress/records.hpp"
#include "testbenches/regress/runner.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::cli {

namespace {

namespace fs = std::filesystem;
using regress::test_case;

constexpr unsigned max_jobs = 1000;  // within Slurm's default MaxArraySize
constexpr unsigned default_slurm_tasks = 64;

syntax regress_syntax() {
  return {"regress",
          "PATH... [--jobs N] [--shard I/N] [--slurm] [--junit FILE] [OPTION]... [--out DIR]",
          "Runs every case of every scenario, each in its own process. A PATH is a scenario's\n"
          "file, a folder to search for *.toml, or the name of a built-in scenario.",
          {{"jobs,j", "N", "cases at a time (default: one for each core, or 64 with --slurm)"},
           {"timeout", "TIME", "fail a case that takes longer (default: 600s)"},
           {"set", "KEY=VALUE", "override a key in every scenario", true},
           {"shard", "I/N", "run only part I of N, counting from 1"},
           {"list", nullptr, "name the cases, and run none"},
           {"slurm", nullptr, "run the cases as a Slurm job array, and wait for it"},
           {"sbatch", "OPTION", "pass this on, like --sbatch=--partition=short", true},
           {"junit", "FILE", "write the JUnit XML here (default: DIR/junit.xml)"},
           {"journal", "FILE", "write each result here as it comes, and no summary files"},
           out_option},
          1,
          std::string::npos};
}

struct regress_options {
  unsigned jobs = 1;
  double timeout_s = 0;
  unsigned shard = 1;
  unsigned shards = 1;
};

regress_options read_regress_options(const arguments& given) {
  for (const auto& [first, second] : {std::pair("slurm", "shard"), std::pair("slurm", "journal"),
                                      std::pair("junit", "journal")}) {
    if (given.has(first) && given.has(second))
      given.refuse(fmt::format("--{} and --{} exclude each other", first, second));
  }
  for (const std::string name : {"junit", "journal"}) {
    if (given.value(name) == "") given.refuse("--" + name + " is empty");
  }
  if (given.has("sbatch") && !given.has("slurm")) given.refuse("--sbatch needs --slurm");

  // As a scenario key, an option gets the same units, range checks and messages.
  const auto as_key = [](const char* name, const std::optional<std::string>& text) {
    key_table keys({}, "--");
    setting value;
    value.key = name;
    value.text = text.value_or("");
    if (text) keys.add(value);
    return keys;
  };
  regress_options options;
  options.jobs = as_key("jobs", given.value("jobs"))
                     .count("jobs", 1, max_jobs)
                     .value_or(given.has("slurm") ? default_slurm_tasks : regress::usable_cores());
  options.timeout_s =
      as_key("timeout", given.value("timeout")).quantity("timeout", "s", 1e-3, 1e7).value_or(600);
  const std::vector<std::string> parts = split(given.value("shard").value_or("1/1"), "/");
  if (parts.size() != 2) given.refuse("--shard takes I/N, like 1/4");
  options.shards = as_key("shard", parts[1]).count("shard", 1, regress::max_cases).value_or(1);
  options.shard = as_key("shard", parts[0]).count("shard", 1, options.shards).value_or(1);
  return options;
}

/// The absolute path with all links resolved. The file need not exist.
fs::path real_path(const fs::path& file) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(file, ignored), ignored);
}

bool is_inside(const fs::path& file, const fs::path& folder) {
  const fs::path relative = real_path(file).lexically_relative(real_path(folder));
  return !relative.empty() && *relative.begin() != "..";
}

/// Creates the folders, unless an output would overwrite an input or another output. The last of
/// `files` is the one that --junit or --journal names.
void prepare_outputs(const output_folder& out, const std::vector<fs::path>& files,
                     const std::set<fs::path>& inputs) {
  for (const fs::path& input : inputs) {
    const auto is_input = [&](const fs::path& file) { return is_same_file(input, file); };
    if (std::any_of(files.begin(), files.end(), is_input) ||
        is_inside(input, out / regress::cases_folder) ||
        is_inside(input, out / regress::slurm_folder)) {
      throw input_error(
          input.string() +
          ": the results could overwrite this input; move it, or send them elsewhere");
    }
  }
  for (auto file = files.begin(); file + 1 != files.end(); ++file) {
    if (real_path(*file) == real_path(files.back()))
      throw input_error(file->string() + ": is written already; give --junit another name");
  }
  out.prepare({});
  make_output_folder(fs::absolute(files.back()).parent_path());
}

std::unique_ptr<regress::runner> start_runner(const arguments& given,
                                              const regress_options& options,
                                              std::vector<test_case>& cases, const fs::path& out) {
  const regress::run_plan plan{regress::own_program(program_name()), out, options.jobs,
                               options.timeout_s};
  if (!given.has("slurm")) return run_here(cases, plan);
  return run_on_slurm(cases, plan, {given.operands(), given.all("set"), given.all("sbatch")});
}

/// Ignores write errors, so that a closed pipe does not stop the cases. main() reports them.
void print_now(const std::string& text) {
  std::fputs(text.c_str(), stdout);
  std::fflush(stdout);
}

/// Polls the runner until all cases have ended, and prints each result as it comes.
void collect_results(regress::runner& runner, regress::summary& summary, output_file* journal) {
  const auto start = std::chrono::steady_clock::now();
  progress_bar bar;
  const auto print_above_bar = [&bar](const std::string& text) {
    bar.clear();
    print_now(text);
  };
  std::string job_id;
  std::size_t ended = 0;
  std::size_t failed = 0;
  while (!runner.is_done()) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    summary.interrupted = is_interrupted();
    if (summary.interrupted) runner.stop();
    const std::vector<const test_case*> just_ended = runner.poll();
    if (std::exchange(job_id, runner.job_id()) != runner.job_id())
      print_above_bar(regress::text_row("submitted", "job " + job_id));
    for (const test_case* each : just_ended) {
      ++ended;
      failed += each->result.is_at_fault() ? 1 : 0;
      print_above_bar(case_text(*each));
      if (journal == nullptr) continue;
      journal->write(journal_line(summary, *each));
      journal->flush();
    }
    if (!bar.is_due()) continue;
    bar.show(static_cast<double>(ended) / static_cast<double>(summary.cases.size()),
             fmt::format("{} of {} cases, {} failed", ended, summary.cases.size(), failed));
  }
  summary.wall_s = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

int run_regression(const std::vector<std::string>& args) {
  const arguments given(regress_syntax(), args);
  const regress_options options = read_regress_options(given);
  auto [cases, inputs] = regress::find_cases(given.operands(), given.all("set"));
  const auto in_other_shard = [&](const test_case& each) {
    return each.shard(options.shards) != options.shard;
  };
  cases.erase(std::remove_if(cases.begin(), cases.end(), in_other_shard), cases.end());
  if (given.has("list")) {
    for (const test_case& each : cases) fmt::print("{}\n", printable(each.name()));
    return done;
  }

  const output_folder out = out_folder_in(given);
  const fs::path index = out / "index.html";
  const fs::path json = out / "summary.json";
  const fs::path junit = given.value("junit").value_or(out / "junit.xml");
  const std::optional<std::string> journal_file = given.value("journal");
  prepare_outputs(
      out, journal_file ? std::vector<fs::path>{*journal_file} : std::vector{index, json, junit},
      inputs);
  std::optional<output_file> journal;
  if (journal_file) {
    journal.emplace(*journal_file);
  } else {
    for (const fs::path& stale : {index, json, junit}) remove_output(stale);
  }

  defer_interrupts();
  ignore_sigpipe();
  regress::summary summary{cases, program_name()};
  collect_results(*start_runner(given, options, cases, out.path()), summary,
                  journal ? &*journal : nullptr);
  print_now(summary_text(summary));
  if (journal) {
    journal->close();
  } else {
    write_file(index, index_html(summary));
    write_file(json, summary_json(summary));
    write_file(junit, junit_xml(summary));
    print_now(regress::text_row("wrote", joined({index, json, junit})));
  }
  return summary.passed() ? done : expectation_failed;
}

}  // namespace afesim::cli
