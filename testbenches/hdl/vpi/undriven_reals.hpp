#pragma once

#include <fstream>
#include <iomanip>
#include <map>
#include <set>
#include <sstream>
#include <string>

namespace afesim::vpi {

/// The full names of the real nets that nothing drives, in a design that iverilog compiled. Through
/// VPI they look just like nets that are tied to 0.0, but the compiled text marks them:
///
///     S_2 .scope module, "adc" "afesim_tda8752" 3 2, 3 1 0, S_1;
///     v0x3_0 .net/real "vref", 0 0, o0x4;  0 drivers
inline std::set<std::string> undriven_reals(const char* design_file) {
  std::set<std::string> found;
  std::map<std::string, std::string> scopes;
  std::string scope;
  std::ifstream design(design_file);
  for (std::string line; std::getline(design, line);) {
    const bool is_scope = line.find(" .scope ") != std::string::npos && line[0] == 'S';
    if (!is_scope && line.find(" .net/real ") == std::string::npos) continue;
    std::string label, name;
    std::istringstream words(line);
    words >> label;
    words.ignore(static_cast<std::streamsize>(line.size()), '"').unget() >> std::quoted(name);
    const std::size_t last = line.rfind(", ", line.rfind(';')) + 2;
    const std::string operand = line.substr(last, line.rfind(';') - last);
    if (is_scope) {
      const auto parent = scopes.find(operand);
      scope = scopes[label] = parent == scopes.end() ? name : parent->second + '.' + name;
    } else if (operand[0] == 'o') {
      found.insert(std::string(scope).append(1, '.').append(name));
    }
  }
  return found;
}

}  // namespace afesim::vpi
