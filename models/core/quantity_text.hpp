#pragma once

#include <string>
#include <string_view>

namespace afesim {

/// "4.7 nF", "108 MHz". Only s, Hz, V, A, F, W and ohm take a prefix.
std::string quantity_text(double value, std::string_view unit, int digits = 7);

/// "0x4C".
std::string hex_text(unsigned value);

}  // namespace afesim
