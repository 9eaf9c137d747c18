#include <array>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <iostream>

#include <fmt/core.h>
#include <systemc>

#include "afesim/error.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::cli {

namespace {

struct command {
  const char* name;
  int (*entry)(const std::vector<std::string>&);
  const char* purpose;
};

constexpr std::array commands{
    command{"run", run, "play a picture through a chip, and capture it from the pins"},
    command{"init", write_first_scenario, "write a scenario that puts your RTL beside a chip"},
    command{"regress", run_regression,
            "run folders of scenarios and their sweeps, here or on Slurm"},
    command{"hdl", hdl_arguments, "print the arguments that put the chips in an HDL testbench"},
    command{"replay", replay,
            "drive a chip's pins from a VCD, CSV or SPICE raw file, and check them"},
    command{"inspect", inspect, "say what a VCD, CSV or SPICE raw file holds"},
    command{"diagram", draw_diagram, "draw a timing diagram from a VCD, CSV or SPICE raw file"},
    command{"characterise", characterise, "measure a part at its pins, against its data sheet"},
    command{"pll", pll, "work out the TDA8752's PLL settings"},
    command{"list", list, "name the built-in scenarios, parts, patterns and video modes"},
};

void print_usage(std::FILE* stream) {
  fmt::print(stream, "usage: afesim COMMAND [OPTION]...\n\n");
  for (const command& each : commands) fmt::print(stream, "  {:<13} {}\n", each.name, each.purpose);
  fmt::print(stream, "\n'afesim COMMAND --help' says more. Try 'afesim run'.\n");
}

int dispatch(const std::vector<std::string>& args) {
  const bool wants_help =
      !args.empty() && (args[0] == "--help" || args[0] == "-h" || args[0] == "help");
  if (args.empty() || wants_help) {
    print_usage(wants_help ? stdout : stderr);
    return wants_help ? done : bad_input;
  }
  if (args[0] == "--version") {
    fmt::print("afesim {}\n", AFESIM_VERSION);
    return done;
  }
  std::vector<std::string> names;
  for (const command& each : commands) {
    if (args[0] == each.name) return each.entry({args.begin() + 1, args.end()});
    names.emplace_back(each.name);
  }
  throw input_error(fmt::format("unknown command {}; did you mean {}?", in_quotes(args[0]),
                                nearest(args[0], names)));
}

int exit_status_of(const std::vector<std::string>& args) {
  try {
    int status = done;
    try {
      status = dispatch(args);
    } catch (const help_shown&) {
      // Falls through to the check that standard output was written.
    }
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
  } catch (const std::exception& error) {
    if (std::ferror(stdout) == 0) {
      std::cerr << "afesim: " << error.what() << '\n';
      return bad_input;
    }
  }
  std::cerr << "afesim: cannot write to standard output; is its disk full, or its pipe closed?\n";
  return bad_input;
}

}  // namespace

std::string program_name() {
  return sc_core::sc_argv()[0];
}

}  // namespace afesim::cli

int sc_main(int argc, char** argv) {
  using namespace afesim::cli;
  afesim::ignore_sigxfsz();
  const int status = exit_status_of({argv + 1, argv + argc});
  afesim::reraise_interrupt();
  return status;
}

int main(int argc, char** argv) {
  // Keeps SystemC's banner off standard error.
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 0);
  return sc_core::sc_elab_and_sim(argc, argv);
}
