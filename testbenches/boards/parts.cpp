#include "testbenches/boards/parts.hpp"

#include <fmt/core.h>

#include "stimuli/util/text.hpp"

// The one list of chips. Each has its folders in models/ and here.
#define AFESIM_FOR_EACH_FAMILY(APPLY) APPLY(tda8752) APPLY(tlc5733a) APPLY(tda8784)

namespace afesim {

#define AFESIM_DECLARE(name) \
  namespace name {           \
  board_family family();     \
  }
AFESIM_FOR_EACH_FAMILY(AFESIM_DECLARE)

const std::vector<part>& parts() {
  static const std::vector<part> all = [] {
    std::vector<part> found;
#define AFESIM_CALL(name) name::family(),
    for (const board_family& family : {AFESIM_FOR_EACH_FAMILY(AFESIM_CALL)}) {
      for (const part_description& each : family.chip->parts) found.push_back({each, family});
    }
    return found;
  }();
  return all;
}

const part& find_part(const std::string& name) {
  std::vector<std::string> names;
  for (const part& each : parts()) {
    if (each.name == lower_case(trimmed(name))) return each;
    names.push_back(each.name);
  }
  throw input_error(
      fmt::format("no part is named {}; choose one of {}", in_quotes(name), joined(names)));
}

chip_sheet sheet_of(const std::string& part_name) {
  const part& chosen = find_part(part_name);
  chip_sheet sheet = chosen.diagram_sheet(chosen.name);
  add_timed_rows(sheet, chosen.sheet);
  return sheet;
}

std::vector<shift_format> shift_formats() {
  std::vector<shift_format> all;
  for (const part& each : parts()) {
    for (const shift_format& format : sheet_of(each.name).shift_formats) all.push_back(format);
  }
  return all;
}

}  // namespace afesim
