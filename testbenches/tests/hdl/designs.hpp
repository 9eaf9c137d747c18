#pragma once

// The designs in designs/, for "afesim run".

#include <cstdlib>

#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/program.hpp"

namespace afesim::test {

/// A folder with a copy of them.
class design_box : public sandbox {
 public:
  design_box() {
    std::filesystem::copy(AFESIM_SOURCE_DIR "/testbenches/tests/hdl/designs", *this / ".");
  }

  /// For a test that counts compilations. The others share a cache, to save time.
  void use_own_cache() const { setenv("AFESIM_CACHE", (*this / "cache").c_str(), 1); }

  /// Runs a scenario with a --set for each assignment, requires `status`, and returns all it said.
  std::string said(const std::string& scenario, const words& assignments = {},
                   int status = 0) const {
    words arguments{"run", scenario};
    for (const std::string& each : assignments) arguments.insert(arguments.end(), {"--set", each});
    const finished result = afesim(arguments);
    INFO(joined(arguments, " ") << "\n" << result.out << result.err);
    REQUIRE(result.status == status);
    return result.out + result.err;
  }

  json report() const { return json::parse(get("afesim-out/report.json")); }
};

/// The assignments that run capture.toml under a simulator, and then `more`.
inline words under(const std::string& simulator, words more = {}) {
  more.insert(more.begin(), "rtl.simulator=" + simulator);
  if (simulator == "ghdl") more.insert(more.begin(), "rtl.files=['capture.vhd']");
  return more;
}

inline bool have_simulators() {
  return have_judge("verilator") && have_judge("iverilog") && have_judge("ghdl");
}

inline const words all_simulators{"verilator", "icarus", "ghdl"};
inline const std::string small_mode =
    "source.modeline='25 320 328 360 400 48 50 52 60 +hsync +vsync'";

}  // namespace afesim::test
