#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "afesim/tracer.hpp"

#include "testbenches/boards/outcome.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/report/output_folder.hpp"
#include "testbenches/report/recorder.hpp"
#include "testbenches/report/scenario_diagrams.hpp"

namespace afesim {

enum class run_end { finished, time_limit, interrupted };

/// Why a run was cut short, if it was. It marks an interrupted outcome.
std::optional<std::string> why_cut_short(run_end end, outcome& result);

/// One simulation's output folder: it records while the kernel runs, and then writes the reports.
class run_folder {
 public:
  struct conclusion {
    bool passed = false;
    std::string summary;
    std::optional<std::string> refusal;  ///< why a diagram could not be drawn
  };

  /// Reads the scenario's diagrams. Throws input_error if an output would replace one of `inputs`.
  run_folder(output_folder folder, key_table& keys, const part& chosen,
             const std::vector<std::filesystem::path>& inputs);

  run_folder(const run_folder&) = delete;
  run_folder& operator=(const run_folder&) = delete;
  ~run_folder();

  /// The summary lists the violations, so the kernel then prints none. A fatal one stops it.
  void take_reports();

  /// For the summary: a file that another program writes into the folder.
  void mention(const std::string& name) { other_outputs_.push_back(name); }

  /// Returns null if the scenario turns tracing off.
  tracer* start_trace(const key_table& keys, const trace_options& options,
                      const std::function<void(tracer&)>& add_signals);
  /// Makes the folder, and deletes an earlier run's files. Call it just before the kernel starts.
  void prepare() const { folder_.prepare(output_names()); }
  void note_violation() {
    if (recorder_) recorder_->keep_the_present();
  }
  /// Checks the expectations, and writes the reports. What was expected of a whole run says nothing
  /// about a part of it, so `cut_short`, if there is one, is the only failure.
  conclusion conclude(outcome result, const expectations& expected, const common_options& options,
                      const std::optional<std::string>& cut_short);
  void close_trace();

 private:
  std::vector<std::string> output_names() const;

  output_folder folder_;
  std::string part_name_;
  chip_sheet sheet_;
  std::vector<scenario_diagram> diagrams_;
  std::optional<tracer> trace_;
  std::optional<recorder> recorder_;
  std::vector<std::string> other_outputs_;
  bool writes_waves_ = false;
  std::string waves_name_;
  std::pair<double, double> first_view_s_;
  std::optional<double> trace_from_s_;
};

}  // namespace afesim
