#include <fmt/core.h>

#include "stimuli/scenario/scenario.hpp"
#include "stimuli/util/files.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/harness/port_guesses.hpp"
#include "testbenches/regress/shell_words.hpp"
#include "testbenches/report/interrupts.hpp"
#include "testbenches/simulators/design_build.hpp"

namespace afesim::cli {
namespace {

/// A guest that only looks at what the board offers.
struct visitor : guest_logic {
  void connect(const board_layout& board) override { nets = rtl::nets_of(board); }
  bool drives(const std::string& /*pin*/) const override { return false; }
  void join_sda(open_drain_bus& /*bus*/,
                const std::vector<sc_core::sc_signal<bool>*>& /*pulls*/) override {}
  bool has_picture() const override { return false; }
  void send_picture_to(picture_judge& /*judge*/) override {}
  bool holds() const override { return false; }

  std::vector<rtl::net> nets;
};

std::string path_list(const std::vector<std::filesystem::path>& paths,
                      const std::filesystem::path& from) {
  return "[" +
         joined(paths, ", ",
                [&](const std::filesystem::path& each) {
                  return toml_string(each.is_absolute() ? each.string()
                                                        : proximate(each, from).string());
                }) +
         "]";
}

std::string rtl_table(key_table& keys, const rtl::design& sources,
                      const std::filesystem::path& home) {
  std::string text = fmt::format("[rtl]\nfiles = {}\ntop = {}\nsimulator = {}\n",
                                 path_list(keys.paths("rtl.files"), home), toml_string(sources.top),
                                 toml_string(sources.simulator));
  if (const auto folders = keys.paths("rtl.includes"); !folders.empty())
    text += "includes = " + path_list(folders, home) + "\n";
  for (const auto& [name, table] :
       {std::pair("parameters", &sources.parameters), {"defines", &sources.defines}}) {
    if (table->empty()) continue;
    text += fmt::format("{} = {{ {} }}\n", name, joined(*table, ", ", [](const auto& each) {
                          return each.first + " = " + toml_string(each.second);
                        }));
  }
  return text;
}

}  // namespace

int write_first_scenario(const std::vector<std::string>& words) {
  const arguments given(
      {"init",
       "FILE... --chip PART [--top NAME] [--set KEY=VALUE]... [--out FILE]",
       "Writes a scenario for your RTL, with its best guess for each port.\n"
       "A file is Verilog, SystemVerilog, VHDL, or a .f list of such files.",
       {{"chip", "PART", "the chip; 'afesim list' names them"},
        {"top", "NAME", "the top module or entity, if there are several"},
        {"set", "KEY=VALUE", "rtl.simulator, rtl.includes, a parameter or a define", true},
        {"out", "FILE", "the scenario (default: the top's name, with .toml), or - to print it"}},
       1,
       std::string::npos},
      words);
  const part& chosen = find_part(given.required("chip"));
  key_table keys;
  apply_override(keys, "rtl.files=[" + joined(given.operands(), ",", toml_string) + "]", "init");
  if (const auto top = given.value("top"))
    apply_override(keys, "rtl.top=" + toml_string(*top), "--top");
  for (const std::string& assignment : given.all("set")) apply_override(keys, assignment);
  const rtl::design sources = rtl::read_design(keys, "");
  keys.set_subject("afesim init");
  keys.reject_unknown();
  const std::filesystem::path file = given.value("out").value_or(sources.top + ".toml");
  if (file.empty()) given.refuse("--out is empty");
  if (std::error_code missing; file != "-" && exists(symlink_status(file, missing)))
    throw input_error(file.string() +
                      ": is there already; remove it, or choose another name with --out");

  defer_interrupts();
  const rtl::design_build build(sources, keys);
  visitor guest;
  key_table no_keys;
  common_options options = read_common_options(no_keys, chosen);
  options.guest = &guest;
  const std::unique_ptr<testbench> board = chosen.make_testbench(no_keys, options);
  const std::string text = fmt::format(
      "# {} beside a {}. The ports are guessed from their names, so check each. See "
      "docs/rtl.md.\n\n"
      "[chip]\npart = {}\n\n# What is played. Make it what the design is made "
      "for.\n[source]\n{}\npattern = \"testcard\"\n\n"
      "{}{}\n[expect]\nmax_error_lsb = \"1 + corner\"\nviolations = []\n",
      sources.top, upper_case(chosen.name), toml_string(chosen.name), chosen.first_source_keys,
      rtl_table(keys, sources, absolute(file).parent_path()),
      rtl::guessed_tables(build.ports(), guest.nets));
  if (file == "-") {
    fmt::print("{}", text);
    return done;
  }
  write_file(file, text);
  fmt::print("wrote {}; check its guesses, and then: {}\n", file.string(),
             regress::shell_words({program_name(), "run", file}));
  return done;
}

}  // namespace afesim::cli
