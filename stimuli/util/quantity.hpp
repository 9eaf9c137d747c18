#pragma once

#include <optional>
#include <string_view>

namespace afesim {

/// A number, and how it was written.
struct written_number {
  double value = 0;
  std::string_view rest;            ///< what follows it, trimmed
  char decimal_mark = '\0';         ///< as written, or implied by its thousands separators
  bool comma_is_ambiguous = false;  ///< "1,234", which was read as 1.234
};

/// Parses the finite number at the start of a text: "+1.5e3", "0,5", "1.234,5" or "4.860 530".
std::optional<written_number> leading_number(std::string_view text);

/// Rounds once, so that 500 and -9 give the same number as 500e-9.
double times_ten_to(double value, int power);

/// Reads "108 MHz", "4.7nF" or "2 µs" in SI base units; a bare number is in them already. Throws
/// input_error for another unit than `unit`.
double parse_quantity(std::string_view text, std::string_view unit);

/// Reads "100 MHz", "100MS/s" or "1 GSa/s". Throws input_error, also below 1 Hz.
double parse_sample_rate(std::string_view text);

}  // namespace afesim
