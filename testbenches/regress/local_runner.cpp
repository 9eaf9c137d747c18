#include <chrono>
#include <csignal>
#include <cstring>
#include <list>

#include <fmt/core.h>

#include "models/core/quantity_text.hpp"
#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/run_files.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/regress/records.hpp"
#include "testbenches/regress/runner.hpp"

namespace afesim::regress {

namespace {

/// Between SIGTERM and SIGKILL, so that a case can write its report.
constexpr double grace_s = 5;

std::vector<std::string> command_for(const test_case& subject, const std::string& program,
                                     const std::filesystem::path& folder) {
  std::vector<std::string> command{program};
  command.insert(command.end(), subject.arguments.begin(), subject.arguments.end());
  command.push_back("--out=" + folder.string());
  return command;
}

/// A case and the child process that runs it.
class running_case {
 public:
  running_case(test_case& subject, const std::string& program, const std::filesystem::path& folder)
      : subject_(subject),
        folder_(folder),
        child_(command_for(subject, program, folder), folder / log_file) {}

  /// `why` becomes its verdict, unless it finishes anyway.
  void stop(verdict why) {
    if (stop_reason_) return;
    stop_reason_ = why;
    stopped_at_s_ = elapsed_s();
    child_.send(SIGTERM);
  }

  /// Returns the case once it has ended, and else null. Enforces the timeout.
  const test_case* poll(double timeout_s) {
    if (!child_.is_running()) {
      subject_.result = collect_result(timeout_s);
      return &subject_;
    }
    if (elapsed_s() > timeout_s) stop(verdict::timed_out);
    if (stop_reason_ && elapsed_s() > stopped_at_s_ + grace_s) child_.send(SIGKILL);
    return nullptr;
  }

 private:
  double elapsed_s() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  case_result collect_result(double timeout_s) const {
    const std::optional<case_result> reported = read_report(folder_ / run_files::report);
    case_result result = reported.value_or(case_result{});
    result.wall_s = elapsed_s();
    result.has_log = true;
    const auto set_verdict = [&result](verdict kind, const std::string& cause) {
      result.kind = kind;
      result.failures = {cause};
    };
    if (const std::optional<int> signal = child_.fatal_signal()) {
      if (stop_reason_ == verdict::timed_out) {
        set_verdict(verdict::timed_out, fmt::format("it did not end within {}; see --timeout",
                                                    quantity_text(timeout_s, "s")));
      } else if (stop_reason_) {
        set_verdict(verdict::interrupted, case_result().failures.front());
      } else {
        set_verdict(verdict::crashed,
                    fmt::format("it was ended by signal {} ({})", *signal, strsignal(*signal)));
      }
    } else if (!reported || child_.exit_status() != (result.kind == verdict::passed ? 0 : 1)) {
      set_verdict(verdict::error, error_message());
    }
    return result;
  }

  /// The error that the run printed, or else the last line of its log.
  std::string error_message() const {
    constexpr std::string_view prefix = "afesim: ";
    const std::vector<std::string> lines = lines_of(folder_ / log_file);
    for (const std::string& line : lines) {
      if (starts_with(line, prefix)) return line.substr(prefix.size());
    }
    return fmt::format("it ended with status {}: {}", child_.exit_status().value_or(0),
                       lines.empty() ? "its log is empty; is the disk full?" : lines.back());
  }

  test_case& subject_;
  std::filesystem::path folder_;
  process child_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<verdict> stop_reason_;
  double stopped_at_s_ = 0;
};

class local_runner : public runner {
 public:
  local_runner(std::vector<test_case>& cases, run_plan plan)
      : cases_(cases), plan_(std::move(plan)) {}

  std::vector<const test_case*> poll() override {
    std::vector<const test_case*> ended;
    running_.remove_if([&](running_case& each) {
      const test_case* subject = each.poll(plan_.timeout_s);
      if (subject != nullptr) ended.push_back(subject);
      return subject != nullptr;
    });
    while (running_.size() < plan_.jobs && next_ < cases_.size()) {
      test_case& subject = cases_[next_++];
      try {
        start(subject);
      } catch (const input_error& error) {
        subject.result = case_result(verdict::error, {error.what()});
        ended.push_back(&subject);
      }
    }
    return ended;
  }

  void stop() override {
    next_ = cases_.size();
    for (running_case& each : running_) each.stop(verdict::interrupted);
  }

  bool is_done() const override { return running_.empty() && next_ == cases_.size(); }

 private:
  void start(test_case& subject) {
    const std::filesystem::path folder = plan_.out / subject.folder;
    make_output_folder(folder);
    // The run removes these too, but may never get that far.
    for (const char* name : run_files::all) remove_output(folder / name);
    remove_output(folder / log_file);
    running_.emplace_back(subject, plan_.program, folder);
  }

  std::vector<test_case>& cases_;
  run_plan plan_;
  std::size_t next_ = 0;
  std::list<running_case> running_;
};

}  // namespace

std::unique_ptr<runner> run_here(std::vector<test_case>& cases, const run_plan& plan) {
  return std::make_unique<local_runner>(cases, plan);
}

}  // namespace afesim::regress
