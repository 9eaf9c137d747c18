#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <systemc>

#include "models/core/process.hpp"
#include "testbenches/measure/analysis.hpp"
#include "testbenches/measure/characteristic.hpp"
#include "testbenches/measure/plot.hpp"

namespace afesim {

/// Runs experiments side by side, each on its own copy of one part, and keeps their readings.
class lab {
 public:
  std::vector<plot> plots;

  /// Builds a `Rig` and has a thread call `experiment(rig, lab)`, then the rig's switch_off().
  template <class Rig, class Parameters, class Experiment>
  void add(const Parameters& given, Experiment experiment) {
    const auto rig = std::make_shared<Rig>(sc_core::sc_gen_unique_name("rig"), given);
    rigs_.push_back(rig);
    ++running_;
    thread(sc_core::sc_gen_unique_name("experiment"), [this, &bench = *rig, experiment] {
      experiment(bench, *this);
      bench.switch_off();
      if (--running_ == 0) sc_core::sc_stop();
    });
  }

  /// An experiment that still waits for a broken part after this leaves no reading.
  static constexpr double time_limit_s = 1;

  void run(const std::function<void()>& start_kernel = [] {
    sc_core::sc_start(time_limit_s, sc_core::SC_SEC);
  }) {
    // Experiments break the chip's rules on purpose.
    sc_core::sc_report_handler::set_actions(sc_core::SC_WARNING, sc_core::SC_DO_NOTHING);
    sc_core::sc_report_handler::set_actions(sc_core::SC_INFO, sc_core::SC_DO_NOTHING);
    start_kernel();
  }

  /// In the unit of its row. A name may be noted many times, and every value is judged.
  void note(const std::string& name, double value) {
    readings_.try_emplace(name, spread{value, value}).first->second.include({value, value});
  }
  std::optional<spread> readings_of(const std::string& name) const {
    const auto found = readings_.find(name);
    return found == readings_.end() ? std::nullopt : std::optional(found->second);
  }

  /// Notes the peaks as "inl" and "dnl".
  void note_linearity(const record& ramp_codes, unsigned top_code, const std::string& plot_as) {
    const linearity found = linearity_of(ramp_codes, top_code);
    note("inl", peak_of(found.inl));
    note("dnl", peak_of(found.dnl));
    if (plot_as.empty()) return;
    plots.push_back({"INL of " + plot_as, "code", "LSB", numbered(found.inl, 1, 1)});
    plots.push_back({"DNL of " + plot_as, "code", "LSB", numbered(found.dnl, 1, 1)});
  }

  static series numbered(const record& values, double first, double step) {
    series points;
    for (const double value : values) {
      points.add(first + step * static_cast<double>(points.x.size()), value);
    }
    return points;
  }

 private:
  std::vector<std::shared_ptr<void>> rigs_;
  std::map<std::string, spread> readings_;
  unsigned running_ = 0;
};

}  // namespace afesim
