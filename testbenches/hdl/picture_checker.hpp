#pragma once

#include <string>

#include "testbenches/boards/picture_bench.hpp"
#include "testbenches/hdl/chip_instance.hpp"
#include "testbenches/report/run_folder.hpp"

namespace afesim::hdl {

/// What stands behind one instance of afesim_picture_checker. It judges the first whole frames
/// after its chip has started up.
class picture_checker : public picture_bench {
 public:
  struct parameters {
    std::string path;  ///< in the HDL's hierarchy
    std::string scenario, set, chip, folder;
  };

  /// The chip has a scenario. Throws input_error.
  picture_checker(const sc_core::sc_module_name& name, const parameters& given,
                  chip_instance& chip);

  picture_judge& judge() { return judge_; }

  void note_violation() { folder_.note_violation(); }

  /// Writes the output folder. Throws input_error if it cannot.
  run_folder::conclusion conclude();

  bool watches(const chip_instance& chip) const { return &chip == &chip_; }

 private:
  void add_signals(tracer& trace) override;
  double expected_end_s() const override { return judge_.expected_end_s(); }
  outcome finish() override;

  chip_instance& chip_;
  scenario_source& source_;
  key_table keys_;
  run_request request_;
  run_folder folder_;
};

}  // namespace afesim::hdl
