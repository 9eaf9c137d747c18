#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <unistd.h>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"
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

/// Beside the program in a build tree, or relative to it once installed.
std::filesystem::path library_folder() {
  const std::filesystem::path own = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const std::filesystem::path& folder : {own, own / AFESIM_HDL_FROM_PROGRAM}) {
    if (exists(folder / "libafesim_hdl.so")) return canonical(folder);
  }
  throw input_error("libafesim_hdl.so is not in " +
                    (own / AFESIM_HDL_FROM_PROGRAM).lexically_normal().string() +
                    "; build all of afesim with -DAFESIM_HDL=ON, and install it whole");
}

bool is_installed(const std::string& program) {
  const char* path = std::getenv("PATH");
  const std::vector<std::string> folders = split(path == nullptr ? "" : path, ":");
  return std::any_of(folders.begin(), folders.end(), [&](const std::filesystem::path& folder) {
    return access((folder / program).c_str(), X_OK) == 0;
  });
}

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
    throw input_error(fmt::format(
        "{0} is not on the PATH; on Debian, install it with 'apt install {0}'", chosen->program));
  }
  return done;
}

}  // namespace afesim::cli
