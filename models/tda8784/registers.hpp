#pragma once

#include <array>
#include <string_view>

#include "afesim/tda8784.hpp"

namespace afesim::tda8784 {

// Table 1, which gives the registers no names.
inline constexpr std::array<std::string_view, reg::count> register_names{"OFD", "CUTOFF", "GAIN",
                                                                         "CONTROL", "CLAMP"};
inline constexpr register_values used_bits{0x0ff, 0x0ff, 0x1ff, 0x03f, 0x3ff};
inline constexpr register_values must_be_zero_bits{0, 0x300, 0, 0x040, 0};
inline constexpr unsigned data_bits = 10;

settings decode(const register_values& values);

}  // namespace afesim::tda8784
