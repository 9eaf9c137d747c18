#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/boards/own_files.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/hdl/simulator_files.hpp"

namespace afesim::cli {

namespace {

/// In the arguments, {0} is the folder of the modules and {1} that of the libraries.
struct simulator {
  const char *name, *program;  ///< Debian's package has the name of the program
  const char *compile, *run;
};

constexpr std::array simulators{
    simulator{"icarus", "iverilog", "-l {0}/afesim_vpi.sv", "-M {1} -m afesim"},
    simulator{"verilator", "verilator",
              "{0}/afesim.vlt -v {0}/afesim_dpi.sv {1}/libafesim_hdl.so -LDFLAGS -Wl,-rpath,{1} "
              "-MAKEFLAGS OPT_FAST=-O2 -MAKEFLAGS OPT_GLOBAL=-O2",
              ""},
    simulator{"ghdl", "ghdl", "{0}/afesim.vhd", ""},
    simulator{"dpi", nullptr, "{0}/afesim_dpi.sv", "-sv_lib {1}/libafesim_hdl"}};

}  // namespace

int hdl_arguments(const std::vector<std::string>& words) {
  const arguments given(
      {"hdl",
       "icarus|verilator|ghdl|dpi (--compile | --run | --python)",
       "Prints the arguments that give a simulator the chips as HDL modules. Add them to your\n"
       "own commands. 'dpi' is for any other simulator of IEEE 1800.",
       {{"compile", nullptr, "for the command that compiles the testbench"},
        {"run", nullptr, "for the command that runs it"},
        {"python", nullptr, "the folder of afesim.py, for cocotb's PYTHONPATH"}},
       0,
       1},
      words);
  const auto* chosen =
      std::find_if(simulators.begin(), simulators.end(), [&](const simulator& each) {
        return !given.operands().empty() && lower_case(given.operands().front()) == each.name;
      });
  if (chosen == simulators.end()) given.refuse("name a simulator: icarus, verilator, ghdl or dpi");
  if (given.has("compile") + given.has("run") + given.has("python") != 1) {
    given.refuse("give one of --compile, --run and --python");
  }
  if (given.has("python") && chosen != simulators.begin())
    given.refuse("afesim.py works only under icarus");

  const hdl::simulator_files files = hdl::prepare_simulator_files(library_folder());
  const char* pattern =
      given.has("compile") ? chosen->compile : (given.has("run") ? chosen->run : "{0}");
  fmt::print("{}\n",
             fmt::format(fmt::runtime(pattern), files.sources.string(), files.libraries.string()));
  // The arguments stand all the same, for a simulator that is called by its full path.
  if (chosen->program != nullptr && !is_installed(chosen->program)) {
    throw input_error(hdl::missing_program(chosen->program));
  }
  return done;
}

}  // namespace afesim::cli
