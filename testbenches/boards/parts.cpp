#include "testbenches/boards/parts.hpp"

#include <fmt/core.h>

#include "afesim/tda8752.hpp"
#include "afesim/tda8784.hpp"
#include "afesim/tlc5733a.hpp"

#include "stimuli/util/text.hpp"
#include "testbenches/boards/tda8752/part.hpp"
#include "testbenches/boards/tda8784/part.hpp"
#include "testbenches/boards/tlc5733a/part.hpp"

namespace afesim {

const std::vector<part>& parts() {
  const auto tda8752_part = [](const char* name, const char* description) {
    return part{name,
                description,
                tda8752::violation_ids,
                tda8752::make_testbench,
                tda8752::make_chip,
                tda8752::equip_lab,
                tda8752::data_sheet_of,
                tda8752::diagram_sheet_of};
  };
  static const std::vector<part> all{
      tda8752_part("tda8752b", "Philips TDA8752B: triple 8-bit video ADC with PLL, 110 MHz"),
      tda8752_part("tda8752", "Philips TDA8752: the same as tda8752/8"),
      tda8752_part("tda8752/8", "Philips TDA8752, 100 MHz grade"),
      tda8752_part("tda8752/6", "Philips TDA8752, 60 MHz grade"),
      {"tlc5733a", "TI TLC5733A: triple 8-bit YUV ADC with sync-driven clamps, 20 MHz",
       tlc5733a::violation_ids, tlc5733a::make_testbench, tlc5733a::make_chip, tlc5733a::equip_lab,
       tlc5733a::data_sheet_of, tlc5733a::diagram_sheet_of},
      {"tda8784", "Philips TDA8784: CDS, AGC and 10-bit ADC for CCD cameras, 18 MHz",
       tda8784::violation_ids, tda8784::make_testbench, tda8784::make_chip, tda8784::equip_lab,
       tda8784::data_sheet_of, tda8784::diagram_sheet_of},
  };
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
  return find_part(part_name).diagram_sheet(part_name);
}

std::vector<shift_format> shift_formats() {
  std::vector<shift_format> all;
  for (const part& each : parts()) {
    for (const shift_format& format : sheet_of(each.name).shift_formats) all.push_back(format);
  }
  return all;
}

}  // namespace afesim
