// Each task runs one shard, and appends each result to its journal. `sbatch --wait` exits when the
// last task has ended, so the controller need not be polled.

#include <chrono>
#include <fstream>
#include <functional>
#include <map>
#include <thread>

#include <fmt/core.h>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/regress/records.hpp"
#include "testbenches/regress/runner.hpp"
#include "testbenches/regress/shell_words.hpp"

namespace afesim::regress {

namespace {

/// Long, to spare a cluster's shared file system.
constexpr std::chrono::seconds poll_interval{1};

std::string task_script(const run_plan& plan, const job_array& job) {
  std::vector<std::string> command{plan.program, "regress", "--out=" + plan.out.string(),
                                   fmt::format("--timeout={}", plan.timeout_s)};
  for (const std::string& assignment : job.assignments) command.push_back("--set=" + assignment);
  return fmt::format(R"(#!/usr/bin/env bash
cd {} || exit
exec {} \
  --shard "$SLURM_ARRAY_TASK_ID/{}" --jobs "${{SLURM_CPUS_PER_TASK:-1}}" \
  --journal {}"$SLURM_ARRAY_TASK_ID.jsonl" \
  -- {}
)",
                     shell_words({std::filesystem::current_path()}), shell_words(command),
                     plan.jobs, shell_words({plan.out / slurm_folder / "task-"}),
                     shell_words(job.operands));
}

/// In sbatch's patterns a % has an escape, but a backslash has none.
std::string as_file_pattern(const std::string& path) {
  if (contains(path, "\\")) {
    throw input_error(path + ": Slurm cannot log to a path with a backslash; choose another --out");
  }
  return replaced(path, "%", "%%");
}

class slurm_runner : public runner {
 public:
  slurm_runner(std::vector<test_case>& cases, const run_plan& plan, const job_array& job)
      : folder_(plan.out / slurm_folder) {
    for (test_case& each : cases) tasks_[each.shard(plan.jobs)].pending[each.folder] = &each;
    make_output_folder(folder_);
    std::vector<std::string> numbers;
    for (const auto& [number, task] : tasks_) {
      numbers.push_back(std::to_string(number));
      remove_output(task_file(number, "log"));
      remove_output(task_file(number, "jsonl"));  // a cancelled task may still be writing to it
      // Create the journal now, as NFS caches a failed lookup.
      write_file(task_file(number, "jsonl"), "");
    }
    write_file(folder_ / "job.sh", task_script(plan, job));

    const std::filesystem::path full = std::filesystem::absolute(folder_);
    std::vector<std::string> command{"sbatch", "--job-name=afesim"};
    for (const std::string& option : job.sbatch_options) {
      // A quiet sbatch does not print the job's id. Its output goes only to a log anyway.
      if (option == "-Q" || (starts_with(option, "--qu") && starts_with("--quiet", option)))
        continue;
      command.push_back(starts_with(option, "-Q") ? "-" + option.substr(2) : option);
    }
    // No requeueing: a restarted task would rewrite a journal that is being read.
    command.insert(command.end(),
                   {"--parsable", "--wait", "--no-requeue", "--array=" + joined(numbers, ","),
                    "--output=" + as_file_pattern(full) + "/task-%a.log", full / "job.sh"});
    sbatch_.emplace(command, folder_ / "sbatch.log");
  }
  slurm_runner(const slurm_runner&) = delete;
  slurm_runner& operator=(const slurm_runner&) = delete;
  ~slurm_runner() override {
    if (!tasks_.empty()) cancel();
  }

  std::vector<const test_case*> poll() override {
    const bool is_over = is_stopped_ || !sbatch_->is_running();
    if (!is_over && std::chrono::steady_clock::now() < next_poll_) return {};
    next_poll_ = std::chrono::steady_clock::now() + poll_interval;
    find_job_id();
    if (is_over && job_id_.empty() && !is_stopped_) {
      throw input_error(fmt::format("--slurm: {}; check that sbatch works here, and --sbatch",
                                    joined(lines_of(folder_ / "sbatch.log"), "; ")));
    }

    std::vector<const test_case*> ended;
    for (auto task = tasks_.begin(); task != tasks_.end();) {
      read_journal(task->first, task->second, ended);
      task = task->second.pending.empty() ? tasks_.erase(task) : std::next(task);
    }
    if (!is_over || tasks_.empty()) return ended;
    cancel();  // the job may have outlived sbatch
    if (!is_stopped_) mark_lost(ended);
    tasks_.clear();
    return ended;
  }

  void stop() override { is_stopped_ = true; }
  bool is_done() const override { return tasks_.empty(); }
  std::string job_id() const override { return job_id_; }

 private:
  struct array_task {
    std::map<std::string, test_case*> pending;  ///< by folder
    std::streamoff read_bytes = 0;
  };

  std::filesystem::path task_file(unsigned number, const char* extension) const {
    return folder_ / fmt::format("task-{}.{}", number, extension);
  }

  /// --parsable prints "ID" or "ID;CLUSTER", possibly among warnings.
  void find_job_id() {
    for (const std::string& line : lines_of(folder_ / "sbatch.log")) {
      const std::size_t end = std::min(line.find(';'), line.size());
      if (end == 0 || line.find_first_not_of("0123456789") < end) continue;
      job_id_ = line.substr(0, end);
      cluster_ = line.substr(std::min(end + 1, line.size()));
    }
  }

  void read_journal(unsigned number, array_task& task, std::vector<const test_case*>& ended) {
    std::ifstream journal(task_file(number, "jsonl"));
    journal.seekg(task.read_bytes);
    // A line without a newline is still being written.
    for (std::string line; std::getline(journal, line) && !journal.eof();) {
      const std::optional<journal_entry> entry = read_journal_line(line);
      if (!entry) break;
      task.read_bytes = journal.tellg();
      const auto found = task.pending.find(entry->folder);
      if (found == task.pending.end() || entry->result.kind == verdict::interrupted) continue;
      found->second->result = entry->result;
      ended.push_back(found->second);
      task.pending.erase(found);
    }
  }

  void mark_lost(std::vector<const test_case*>& ended) {
    for (const auto& [number, task] : tasks_) {
      const std::filesystem::path log = task_file(number, "log");
      std::string cause = fmt::format("Slurm's task {}_{} gave no result for it", job_id_, number);
      const std::vector<std::string> lines = lines_of(log);
      for (const std::string& line : lines) {
        if (matches("slurmstepd*", line) || matches("*error: *", line) ||
            contains(line, " CANCELLED AT ") || matches("afesim: *", line))
          cause += "; " + line;
      }
      cause += lines.empty() ? ", and no log: it never ran, or its node does not share this folder"
                             : "; see " + log.string();
      for (const auto& [folder, subject] : task.pending) {
        subject->result = case_result(verdict::lost, {cause});
        ended.push_back(subject);
      }
    }
  }

  static void wait_up_to_10_s(const std::function<bool()>& is_busy) {
    for (int tenths = 0; tenths < 100 && is_busy(); ++tenths)
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }

  void cancel() noexcept {
    try {
      wait_up_to_10_s([this] {
        const bool was_running = sbatch_->is_running();
        find_job_id();
        return was_running && job_id_.empty();
      });
      if (job_id_.empty()) return;
      std::vector<std::string> command{"scancel", job_id_};
      if (!cluster_.empty()) command.push_back("--clusters=" + cluster_);
      process scancel(command, "/dev/null");
      wait_up_to_10_s([&] { return scancel.is_running(); });
      if (scancel.exit_status() == 0) return;
    } catch (const std::exception& error) {
      std::fprintf(stderr, "afesim: %s\n", error.what());
    }
    std::fprintf(stderr, "afesim: the job may still run; try 'scancel %s'\n", job_id_.c_str());
  }

  std::filesystem::path folder_;
  std::map<unsigned, array_task> tasks_;  ///< those with pending cases
  std::optional<process> sbatch_;
  std::string job_id_;
  std::string cluster_;
  std::chrono::steady_clock::time_point next_poll_;
  bool is_stopped_ = false;
};

}  // namespace

std::unique_ptr<runner> run_on_slurm(std::vector<test_case>& cases, const run_plan& plan,
                                     const job_array& job) {
  return std::make_unique<slurm_runner>(cases, plan, job);
}

}  // namespace afesim::regress
