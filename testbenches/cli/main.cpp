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
#include "testbenches/cli/interrupts.hpp"

namespace afesim::cli {

namespace {

struct command {
  const char* name;
  int (*call)(const std::vector<std::string>&);
  const char* purpose;
};

constexpr std::array commands{
    command{"run", run, "play a picture through a chip, and capture it from the pins"},
    command{"regress", run_regression,
            "run folders of scenarios and their sweeps, here or on Slurm"},
    command{"replay", replay,
            "drive a chip's pins from a VCD, CSV or SPICE raw file, and check them"},
    command{"inspect", inspect, "say what a VCD, CSV or SPICE raw file holds"},
    command{"diagram", draw_diagram, "draw a timing diagram from a VCD, CSV or SPICE raw file"},
    command{"characterise", characterise, "measure a part at its pins, against its data sheet"},
    command{"pll", pll, "work out the TDA8752's PLL settings"},
    command{"list", list, "name the built-in scenarios, parts, patterns and video modes"},
};

void print_usage(std::FILE* to) {
  fmt::print(to, "usage: afesim COMMAND [OPTION]...\n\n");
  for (const command& each : commands) fmt::print(to, "  {:<13} {}\n", each.name, each.purpose);
  fmt::print(to, "\n'afesim COMMAND --help' says more. Try 'afesim run'.\n");
}

int dispatch(const std::vector<std::string>& words) {
  const bool wants_help =
      !words.empty() && (words[0] == "--help" || words[0] == "-h" || words[0] == "help");
  if (words.empty() || wants_help) {
    print_usage(wants_help ? stdout : stderr);
    return wants_help ? done : bad_input;
  }
  if (words[0] == "--version") {
    fmt::print("afesim {}\n", AFESIM_VERSION);
    return done;
  }
  std::vector<std::string> names;
  for (const command& each : commands) {
    if (words[0] == each.name) return each.call({words.begin() + 1, words.end()});
    names.emplace_back(each.name);
  }
  throw input_error(fmt::format("unknown command {}; did you mean {}?", in_quotes(words[0]),
                                nearest(words[0], names)));
}

int status_of(const std::vector<std::string>& words) {
  try {
    int status = done;
    try {
      status = dispatch(words);
    } catch (const help_shown&) {
      // The help is output like any other.
    }
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
  } catch (const std::exception& fault) {
    if (std::ferror(stdout) == 0) {
      std::cerr << "afesim: " << fault.what() << '\n';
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
  survive_file_size_limits();
  const int status = status_of({argv + 1, argv + argc});
  obey_interrupt();
  return status;
}

int main(int argc, char** argv) {
  // Standard error is for our own messages.
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 0);
  return sc_core::sc_elab_and_sim(argc, argv);
}
