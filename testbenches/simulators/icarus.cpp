#include <fstream>
#include <iomanip>
#include <sstream>

#include "stimuli/util/files.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/regress/process.hpp"
#include "testbenches/simulators/simulator.hpp"
#include "testbenches/simulators/verilog_wrapper.hpp"

namespace afesim::rtl {
namespace {

class icarus_verilog : public simulator {
  const char* program() const override { return "iverilog"; }
  const char* version_option() const override { return "-V"; }

  design_interface inspect(const design& sources, workshop& shop) const override {
    return in_either_verilog([&](bool is_2005) {
      design_interface found =
          interface_in(assemble(sources, verilog_wrapper(sources, {}, {}, false), is_2005, shop));
      found.reads = regress::lines_of(shop / "reads");
      return found;
    });
  }

  std::string wrapper(const design& sources, const design_interface& found,
                      const std::set<std::size_t>& pulled_up) const override {
    return verilog_wrapper(sources, found.ports, pulled_up, false);
  }

  std::filesystem::path compile(const job& given) const override {
    return assemble(given.sources, given.wrapper, given.found.is_verilog_2005, given.shop);
  }

  std::vector<std::string> command(const design& sources, const std::filesystem::path& built,
                                   const std::filesystem::path& libraries) const override {
    // -n makes $stop end the run, and -none keeps $dumpvars from filling the disk.
    std::vector<std::string> words{"vvp", "-n", "-M", libraries, "-m", "afesim"};
    if (sources.shows_inner_signals) words.insert(words.end(), {"-m", "afesim_probes"});
    words.insert(words.end(), {built, "-none"});
    return words;
  }

  // The design's own "ERROR: ..." names no file by its link, and lacks vvp's next line, which is
  // indented by the mark's width. A `line directive hides the link, and a message of several lines
  // hides that line. A $write may have begun this one.
  bool is_error(const std::string& line, const std::string& next_line) const override {
    const auto is_marked = [&](const std::string& mark) {
      return contains(line, mark + "afesim_") || contains(line, mark + "./afesim_") ||
             contains(line, mark + "/") ||
             (contains(line, mark) &&
              starts_with(next_line, std::string(mark.size(), ' ') + "Time: "));
    };
    return is_marked("ERROR: ") || is_marked("FATAL: ");
  }

  static std::filesystem::path assemble(const design& sources, const std::string& wrapper,
                                        bool is_2005, workshop& shop) {
    write_file(shop / verilog_wrapper_file, wrapper);
    std::vector<std::string> words{"iverilog",     is_2005 ? "-g2005" : "-g2012",
                                   "-gassertions", "-grelative-include",
                                   "-Y.sv",        "-Mreads",
                                   "-odesign.vvp", "-s",
                                   wrapper_name};
    for (const std::string& folder : shop.includes())
      words.insert(words.end(), {"-I", folder, "-y", folder});
    words.insert(words.end(), sources.arguments.begin(), sources.arguments.end());
    words.emplace_back(verilog_wrapper_file);
    words.insert(words.end(), shop.files().begin(), shop.files().end());
    try {
      shop.run(words, sources.stall_limit_s);
    } catch (const compile_error& fault) {
      if (!contains(fault.what(), "assertion_item not supported")) throw;
      throw compile_error(std::string(fault.what()) +
                          "\nIcarus cannot check such an assertion. Use Verilator, or leave it "
                          "unchecked with rtl.arguments = [\"-gsupported-assertions\"]");
    }
    return shop / "design.vvp";
  }

  /// Reads the design's scope in the compiled text:
  ///
  ///     S_2 .scope module, "dut" "capture" 3 1, 4 4 0, S_1;
  ///         .port_info 1 /INPUT 6 "d";
  ///     P_3 .param/l "W" 0 4 4, +C4<0110>;
  ///     v0x4_0 .net "d", 6 1, o0x5;  0 drivers
  static design_interface interface_in(const std::filesystem::path& compiled) {
    design_interface found;
    std::ifstream text(compiled);
    unsigned modules = 0;
    for (std::string line; std::getline(text, line);) {
      std::istringstream words(line);
      std::string label, kind, way, name;
      words >> label >> kind;
      if (kind == ".scope" && (modules == 2 || contains(line, ".scope module,")) && ++modules > 2)
        break;
      if (modules != 2) continue;
      if (int width = 0; label == ".port_info" && words >> way >> width >> std::quoted(name)) {
        using direction = design_port::way;
        found.ports.push_back({name,
                               way == "/INPUT"
                                   ? direction::in
                                   : (way == "/OUTPUT" ? direction::out : direction::inout),
                               design_port::type::logic, width - 1, 0, width > 1});
      } else if (int is_local = 0;
                 starts_with(kind, ".param") && words >> std::quoted(name) >> is_local) {
        if (is_local == 0) found.parameters.emplace_back(name, "");
      } else if (starts_with(kind, ".net") || starts_with(kind, ".var")) {
        words >> std::quoted(name) >> label;
        for (design_port& port : found.ports) {
          if (port.name != name) continue;
          words >> port.left >> port.right;
          if (contains(kind, "real")) port.kind = design_port::type::other;
        }
      }
    }
    return found;
  }
};

}  // namespace

const simulator& icarus() {
  static const icarus_verilog only;
  return only;
}

}  // namespace afesim::rtl
