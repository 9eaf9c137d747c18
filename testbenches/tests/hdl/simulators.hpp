#pragma once

// The three simulators, called as the manual says.

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/tests/support/program.hpp"

namespace afesim::test {

struct simulator {
  std::string program, ending, compile, run;

  bool has_four_states() const { return program != "verilator"; }
  bool takes_vhdl() const { return ending == ".vhd"; }
};

inline const simulator icarus{"iverilog", ".sv",
                              "iverilog -g2012 -o tb.vvp $(afesim hdl icarus --compile) tb.sv",
                              "vvp $(afesim hdl icarus --run) tb.vvp"};
/// Without optimisation, which only takes time here.
inline const simulator verilator{"verilator", ".sv",
                                 "verilator --binary --timing $(afesim hdl verilator --compile) "
                                 "tb.sv --top-module tb -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0'",
                                 "obj_dir/Vtb"};
inline const simulator ghdl{"ghdl", ".vhd", "ghdl -a --std=08 $(afesim hdl ghdl --compile) tb.vhd",
                            "ghdl -r --std=08 tb $(afesim hdl ghdl --run)"};

inline std::string bench_file(const std::string& name) {
  return project_file("testbenches/tests/hdl/benches/" + name);
}

/// A folder with one compiled testbench.
class hdl_bench : public sandbox {
 public:
  explicit hdl_bench(std::filesystem::path program = AFESIM_PROGRAM)
      : program_(std::move(program)) {}

  /// Its standard error is in `out` too.
  finished shell(const std::string& command) const {
    return run({"sh", "-c", "PATH=$0:$PATH; exec 2>&1; " + command, program_.parent_path()});
  }

  /// Requires that the simulator has nothing to say about it.
  void compile(const simulator& tool, const std::string& text, const std::string& options = "") {
    run_ = tool.run;
    put("tb" + tool.ending, text);
    const finished result = shell(tool.compile + " " + options + " >/dev/null");
    INFO(tool.program << "\n" << result.out);
    REQUIRE(result.status == 0);
    CHECK(result.out.empty());
  }

  std::string simulate(int status = 0) const {
    const finished result = shell(run_);
    INFO(run_ << "\n" << result.out);
    REQUIRE(result.status == status);
    return result.out;
  }

  json report(const std::string& folder = "afesim-out") const {
    return json::parse(get(folder + "/report.json"));
  }

 private:
  std::filesystem::path program_;
  std::string run_;
};

}  // namespace afesim::test
