#include "testbenches/waves/chip_sheet.hpp"

#include <array>
#include <string_view>
#include <utility>

namespace afesim {

chip_sheet sheet_of(const std::string& part) {
  using row = std::pair<std::string_view, chip_sheet (*)(const std::string&)>;
  constexpr std::array families{row{"tda8752", tda8752_sheet}, row{"tda8784", tda8784_sheet},
                                row{"tlc5733a", tlc5733a_sheet}};
  for (const auto& [family, make] : families) {
    if (part.rfind(family, 0) == 0) return make(part);
  }
  return {};
}

}  // namespace afesim
