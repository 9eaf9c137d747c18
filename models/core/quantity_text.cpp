#include "models/core/quantity_text.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <locale>
#include <sstream>

namespace afesim {

std::string quantity_text(double value, std::string_view unit, int digits) {
  constexpr std::array<std::string_view, 7> si_units{"s", "Hz", "V", "A", "F", "W", "ohm"};
  constexpr std::array<std::string_view, 9> prefixes{"f", "p", "n", "u", "m", "", "k", "M", "G"};
  constexpr int unprefixed = 5;

  int step = 0;
  if (std::isnormal(value) && std::count(si_units.begin(), si_units.end(), unit) != 0) {
    // A value that rounds up to 1000 belongs to the next prefix.
    const double rounded_up = std::abs(value) * (1 + 0.5 * std::pow(10, -digits));
    step = static_cast<int>(
        std::clamp<double>(std::floor(std::log10(rounded_up) / 3), -unprefixed, 3));
  }
  const int prefix = step + unprefixed;
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::setprecision(digits) << value / std::pow(1000, step);
  if (!unit.empty()) text << ' ' << prefixes.at(static_cast<std::size_t>(prefix)) << unit;
  return text.str();
}

std::string hex_text(unsigned value) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << "0x" << std::uppercase << std::hex << std::setw(2) << std::setfill('0') << value;
  return text.str();
}

}  // namespace afesim
