#include "testbenches/hdl/module_text.hpp"

#include <set>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/boards/scenario_keys.hpp"
#include "testbenches/hdl/ports.hpp"

namespace afesim::hdl {

namespace {

using fields = std::map<std::string, std::string>;

const std::string& template_of(const std::string& file) {
  static const fields all{
#include "hdl_templates.inc"
  };
  return all.at(file);
}

/// A field that holds lines brings its own last newline.
std::string filled(const std::string& file, fields values) {
  values["REGISTER_TASK"] = template_of("register_task.sv");
  values["DPI_COMMON"] = template_of("dpi_common.sv");
  std::string text = template_of(file);
  for (const auto& [name, value] : values) {
    const std::string field = fmt::format("@{}@", name);
    if (value.empty() || value.back() == '\n')
      text = replaced(text, fmt::format("{}\n", field), value);
    text = replaced(text, field, value);
  }
  return text;
}

/// What one kind of port adds to each field of a template. In a line, {name} is the port's name,
/// {pin} its number and {width} its width; {range} is empty for a single bit.
using port_lines = std::map<afesim_pin_kind, fields>;

const port_lines vpi_lines{
    {AFESIM_LOGIC_INPUT, {{"PORTS", "input wire {name}"}}},
    {AFESIM_ANALOG_INPUT, {{"PORTS", "input real {name}"}}},
    {AFESIM_OPEN_DRAIN,
     {{"PORTS", "inout wire {name}"},
      {"SIGNALS", "  reg {name}_drive = 1'bz;\n  assign {name} = {name}_drive;"}}},
    {AFESIM_LOGIC_OUTPUT, {{"PORTS", "output reg {range}{name}"}}},
    {AFESIM_DATA_OUTPUT, {{"PORTS", "output reg {range}{name}"}}},
    {AFESIM_ANALOG_OUTPUT,
     {{"PORTS", "output real {name}"},
      {"SIGNALS", "  real {name}_drive = 0.0;\n  assign {name} = {name}_drive;"}}}};

const port_lines dpi_lines{
    {AFESIM_LOGIC_INPUT,
     {{"PORTS", "input logic {name} `AFESIM_OR_OPEN(1'bz)"},
      {"MARK_INPUTS", "    $c({name}, \" = 2;\");"},
      {"COPY_INPUTS", "    afesim_set_level(id, {pin}, `AFESIM_LEVEL({name}));"}}},
    {AFESIM_ANALOG_INPUT,
     {{"PORTS", "input var real {name} `AFESIM_OR_OPEN(`AFESIM_OPEN_V)"},
      {"MARK_INPUTS", "    $c({name}, \" = \", `AFESIM_OPEN_V, \";\");"},
      {"COPY_INPUTS", "    if ({name} != `AFESIM_OPEN_V) afesim_set_voltage(id, {pin}, {name});"}}},
    {AFESIM_OPEN_DRAIN,
     {{"PORTS", "inout wire {name}"},
      {"SIGNALS", "  bit {name}_floats = 1;\n  assign {name} = {name}_floats ? 1'bz : 1'b0;"},
      {"COPY_INPUTS", "    afesim_set_level(id, {pin}, `AFESIM_LEVEL({name}));"},
      {"COPY_OUTPUTS", "        {pin}: {name}_floats = afesim_floating_bits(id, {pin});"}}},
    {AFESIM_LOGIC_OUTPUT,
     {{"PORTS", "output wire {range}{name}"},
      {"SIGNALS",
       "  logic {range}{name}_level;\n  bit {name}_used;\n  assign {name}_used = "
       "`AFESIM_USE({pin});\n  assign {name} = {name}_used ? {name}_level : 0;"},
      {"COPY_OUTPUTS", "        {pin}: {name}_level = afesim_bits(id, {pin});"}}},
    {AFESIM_DATA_OUTPUT,
     {{"PORTS", "output wire {range}{name}"},
      {"SIGNALS",
       "  logic [63:0] {name}_early, {name}_late;\n  bit {name}_used;\n  assign {name}_used = "
       "`AFESIM_USE({pin});\n"
       "  bufif0 {name}_buffers {range}({name}, {name}_used ? {name}_late[0+:{width}] : "
       "{width}'d0, {name}_late[32+:{width}]);"},
      {"LATE_OUTPUTS", "    {name}_late <= {name}_early;"},
      {"COPY_OUTPUTS",
       "        {pin}: begin {name}_early = {{afesim_floating_bits(id, {pin}), levels_of({pin})}}; "
       "data_changes++; end"}}},
    {AFESIM_ANALOG_OUTPUT,
     {{"PORTS", "output real {name}"},
      {"SIGNALS",
       "  real {name}_level;\n  bit {name}_used;\n  assign {name}_used = `AFESIM_USE({pin});\n  "
       "assign {name} = {name}_used ? {name}_level : 0.0;"},
      {"COPY_OUTPUTS", "        {pin}: {name}_level = afesim_voltage(id, {pin});"}}}};

const port_lines vhdl_lines{
    {AFESIM_LOGIC_INPUT,
     {{"PORTS", "{name} : in std_logic := 'Z'"},
      {"COPY_INPUTS", "    afesim_set_level(id, {pin}, level_of({name}));"}}},
    {AFESIM_ANALOG_INPUT,
     {{"PORTS", "{name} : in real := real'left"},
      {"COPY_INPUTS",
       "    if {name} /= real'left then afesim_set_voltage(id, {pin}, {name}); end if;"}}},
    {AFESIM_OPEN_DRAIN,
     {{"PORTS", "{name} : inout std_logic := 'Z'"},
      {"COPY_INPUTS", "    afesim_set_level(id, {pin}, level_of({name}));"},
      {"COPY_OUTPUTS", "        when {pin} => {name} <= levels_of(id, {pin}, 1)(0);"}}},
    {AFESIM_LOGIC_OUTPUT,
     {{"PORTS", "{name} : out {vhdl_type}"},
      {"COPY_OUTPUTS", "        when {pin} => {name} <= {vhdl_value};"}}},
    {AFESIM_DATA_OUTPUT,
     {{"PORTS", "{vhdl_name} : out {vhdl_type}"},
      {"SIGNALS", "  signal {name}_early : {vhdl_type};"},
      {"LATE_OUTPUTS", "  {vhdl_name} <= {name}_early after data_lag;"},
      {"COPY_OUTPUTS", "        when {pin} => {name}_early <= {vhdl_value};"}}},
    {AFESIM_ANALOG_OUTPUT,
     {{"PORTS", "{name} : out real := 0.0"},
      {"COPY_OUTPUTS", "        when {pin} => {name} <= afesim_voltage(id, {pin});"}}}};

std::string line_for(const std::string& pattern, const port& each, std::size_t pin) {
  std::string type = fmt::format("std_logic_vector({} downto 0)", each.width - 1);
  std::string value = fmt::format("levels_of(id, {}, {})", pin, each.width);
  if (each.width == 1) type = "std_logic", value += "(0)";
  if (each.kind == AFESIM_LOGIC_OUTPUT) {
    value = fmt::format("afesim_bits(id, {})", pin);
    each.width == 1 ? value = "'1' when " + value + " = 1 else '0'" : type = "natural";
  }
  return fmt::format(
      fmt::runtime(pattern), fmt::arg("name", each.name), fmt::arg("pin", pin),
      fmt::arg("width", each.width),
      fmt::arg("range", each.width == 1 ? "" : fmt::format("[{}:0] ", each.width - 1)),
      fmt::arg("vhdl_name", each.name == "ror" ? "\\ror\\" : each.name),  // a reserved word
      fmt::arg("vhdl_type", type), fmt::arg("vhdl_value", value));
}

std::string chip_module(const std::string& file, const port_lines& lines, const part& chosen,
                        const std::vector<port>& ports) {
  const bool is_vhdl = &lines == &vhdl_lines;
  fields values{{"PART", chosen.name}, {"SUMMARY", chosen.summary}, {"SIGNALS", ""}};
  std::vector<std::string> logic_inputs, analog_inputs;
  for (std::size_t pin = 0; pin < ports.size(); ++pin) {
    const port& each = ports[pin];
    if (each.is_input())
      (each.kind == AFESIM_ANALOG_INPUT ? analog_inputs : logic_inputs).push_back(each.name);
    for (const auto& [field, pattern] : lines.at(each.kind)) {
      std::string line = line_for(pattern, each, pin);
      if (field == "PORTS") {
        const char* verilog_end = pin + 1 < ports.size() ? ",  //" : "  //";
        line = fmt::format("    {}{} {}", line, is_vhdl ? ";  --" : verilog_end, each.role);
      }
      values[field] += line + "\n";
    }
  }
  // The spare bits take the mark of an unconnected input.
  values["LOGIC_INPUTS"] =
      is_vhdl ? joined(logic_inputs) : "1'b0, " + joined(logic_inputs, ", 1'b0, ");
  values["ANALOG_INPUTS"] = joined(analog_inputs);
  return filled(file, values);
}

/// Gives a chip a name of its own, as the names of its processes outlive it.
struct specimen : sc_core::sc_module {
  specimen(const sc_core::sc_module_name& name, const part& chosen) : sc_module(name) {
    key_table keys;
    chip = chosen.make_chip(keys, read_common_options(keys, chosen));
  }
  std::unique_ptr<loose_chip> chip;
};

std::string vhdl_package() {
  fields values;
  for (const std::string& each : split(template_of("foreign_subprograms.txt"), "\n")) {
    const std::vector<std::string> words = split(each.substr(0, each.find('(')), " ");
    values["FOREIGN_DECLARATIONS"] +=
        fmt::format("  {0};\n  attribute foreign of {1} : {2} is \"VHPIDIRECT {3} {1}\";\n", each,
                    words.back(), words[words.size() - 2], library_placeholder);
    values["FOREIGN_BODIES"] +=
        fmt::format("  {} is\n  begin\n    report \"foreign\" severity failure;\n  end;\n\n", each);
  }
  values["FOREIGN_DECLARATIONS"] += "\n";
  return filled("package.vhd", values);
}

}  // namespace

std::map<std::string, std::string> module_files() {
  std::string vpi =
      "// The chips of afesim, and its picture checker, for Icarus Verilog. See docs/hdl.md.\n";
  std::string dpi = template_of("dpi_prelude.sv");
  std::string vhdl = vhdl_package();
  std::set<std::string> port_names{"de",    "hsync", "vsync", "tvalid", "tready", "tuser", "tlast",
                                   "valid", "line",  "pixel", "hold",   "done",   "passed"};
  for (const part& chosen : parts()) {
    if (!chosen.in_conformance) continue;  // another name or grade, which chip.part selects
    const specimen holder(sc_core::sc_gen_unique_name("specimen"), chosen);
    const std::vector<port> ports = ports_of(chosen, *holder.chip);
    vpi += chip_module("vpi_chip.sv", vpi_lines, chosen, ports);
    dpi += chip_module("dpi_chip.sv", dpi_lines, chosen, ports);
    vhdl += chip_module("chip.vhd", vhdl_lines, chosen, ports);
    for (const port& each : ports) port_names.insert(each.name);
  }
  std::string waivers = template_of("waivers.vlt");
  for (const std::string& name : port_names) {
    waivers += fmt::format("lint_off -rule PINMISSING -file \"*\" -match \"*'{}'*\"\n", name);
  }
  const std::string checker = filled("checker.sv", {});
  return {{"afesim_vpi.sv", vpi + checker},
          {"afesim_dpi.sv", dpi + checker + "/* verilator lint_restore */\n"},
          {"afesim.vlt", waivers},
          {"afesim.vhd", vhdl + template_of("checker.vhd")},
          {"afesim.py", template_of("afesim.py")}};
}

}  // namespace afesim::hdl
