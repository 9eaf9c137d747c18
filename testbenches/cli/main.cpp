#include <array>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <iostream>

#include <fmt/core.h>
#include <systemc>

#include "afesim/error.hpp"

#include "stimuli/src/text.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"

namespace afesim::cli {

namespace {

struct command {
  const char* name;
  int (*call)(const std::vector<std::string>&);
  const char* purpose;
};

constexpr std::array commands{
    command{"run", run, "play a picture through a chip, and capture it from the pins"},
    command{"replay", replay,
            "drive a chip's pins from a VCD or CSV, and see which rules it breaks"},
    command{"inspect", inspect, "say what a VCD, CSV or SPICE raw file holds"},
    command{"diagram", draw_diagram, "draw a timing diagram from a VCD"},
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

}  // namespace

}  // namespace afesim::cli

int sc_main(int argc, char** argv) {
  using namespace afesim::cli;
  try {
    const int status = dispatch({argv + 1, argv + argc});
    if (std::fflush(stdout) != 0) throw afesim::input_error("cannot write to standard output");
    return status;
  } catch (const help_shown&) {
    return done;
  } catch (const std::exception& fault) {
    std::cerr << "afesim: " << fault.what() << '\n';
    return bad_input;
  }
}

int main(int argc, char** argv) {
  // Standard error is for our own messages.
  setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 0);
  return sc_core::sc_elab_and_sim(argc, argv);
}
