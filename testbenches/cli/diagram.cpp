#include "testbenches/diagrams/diagram.hpp"

#include <fmt/core.h>

#include "stimuli/dumps/dump.hpp"
#include "testbenches/boards/parts.hpp"
#include "testbenches/cli/arguments.hpp"
#include "testbenches/cli/commands.hpp"
#include "testbenches/cli/dump_options.hpp"
#include "testbenches/diagrams/diagram_file.hpp"
#include "testbenches/report/interrupts.hpp"

namespace afesim::cli {

namespace {

syntax diagram_syntax() {
  return {
      "diagram",
      "FILE --signals A,B,C [--from TIME] [--to TIME] [OPTION]... -o OUT.svg|OUT.json",
      "Draws a window of a VCD, FST, CSV table or SPICE raw file to scale, as SVG or WaveJSON.\n"
      "An edge is SIGNAL:EVENT[#N]; the events are rise, fall, change, valid, invalid, float,\n"
      "drive, and a value.",
      {{"signals", "A,B,C", "each is NAME[:FORMAT][=LABEL]; R[7], R[7:4] and red.* work", true},
       {"from", "TIME", "the window's start"},
       {"to", "TIME", "the window's end"},
       {"trigger", "EDGE", "count all times from this edge, like CLK:rise#3", true},
       {"measure", "A:rise..B:fall[=LABEL]", "an arrow with the time between two edges", true},
       {"break", "FROM..TO|auto", "leave this out of the time axis", true},
       {"decode", "BUS[:PINS]", "add a decoded lane: i2c, 3wire or serial", true},
       {"chip", "PART", "add this part's data-sheet limits to the measurements"},
       {"radix", "FORMAT", "for buses: hex (default), dec, signed, oct or bin"},
       {"title", "TEXT", "a heading"},
       {"width", "PIXELS", "of the SVG (default: 900)"},
       sample_rate_option,
       step_option,
       {"out,o", "FILE", "the picture; its ending chooses the format"}},
      1,
      1};
}

/// The options are a scenario's diagram keys, so one reader serves both.
key_table keys_from(const arguments& given, const syntax& rules) {
  key_table keys({}, "--");
  for (const option& each : rules.options) {
    setting value;
    value.key = each.name;
    if (!given.has(value.key) || is_among(value.key, {"chip", "sample-rate", "step"})) continue;
    value.text = given.all(value.key).front();
    if (each.repeats) value.shape = setting::kind::list;
    const bool takes_commas = value.key == "signals" || value.key == "trigger";
    for (const std::string& words : given.all(value.key)) {
      for (const std::string& word : split(words, takes_commas ? "," : "")) {
        value.members.emplace_back().text = word;
      }
    }
    keys.add(value);
  }
  return keys;
}

/// Our own traces name their part. A pipe cannot be opened twice to look.
chip_sheet sheet_named_in(const std::string& file, const dump_hints& hints) {
  if (!std::filesystem::is_regular_file(file)) return {};
  const std::vector<std::string> version = open_dump(file, hints)->version();
  for (const part& each : parts()) {
    if (version == std::vector<std::string>{"afesim", each.name}) return sheet_of(each.name);
  }
  return {};
}

}  // namespace

int draw_diagram(const std::vector<std::string>& words) {
  const syntax rules = diagram_syntax();
  const arguments given(rules, words);
  const std::string file = given.operands().front();
  const std::string out = given.required("out");
  require_diagram_ending(out);
  if (is_same_file(file, out)) {
    throw input_error(file + ": the diagram would overwrite this input; give -o another name");
  }
  key_table keys = keys_from(given, rules);
  const diagram_request request = read_diagram_request(keys, shift_formats());
  const chip_sheet sheet = given.has("chip") ? sheet_of(find_part(given.required("chip")).name)
                                             : sheet_named_in(file, hints_in(given));

  const diagram content = make_diagram(request, file, sheet.limits, hints_in(given));
  defer_interrupts();
  write_diagram(content, out);
  fmt::print("wrote {}\n", out);
  return done;
}

}  // namespace afesim::cli
