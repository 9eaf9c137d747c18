#pragma once

#include <string_view>

namespace afesim {

/// Reads "108 MHz", "4.7nF" or "2 µs" in SI base units; a bare number is in them already. Throws
/// input_error for another unit than `unit`.
double parse_quantity(std::string_view text, std::string_view unit);

}  // namespace afesim
