#pragma once

// The --sample-rate option of the commands that read waveform files.

#include <optional>

#include "afesim/error.hpp"

#include "stimuli/util/quantity.hpp"
#include "testbenches/cli/arguments.hpp"

namespace afesim::cli {

inline constexpr option sample_rate_option{"sample-rate", "RATE",
                                           "of a table that has no time base, like 100MHz"};

inline std::optional<double> sample_rate_in(const arguments& given) {
  const std::optional<std::string> text = given.value(sample_rate_option.name);
  try {
    return text ? std::optional(parse_sample_rate(*text)) : std::nullopt;
  } catch (const input_error& error) {
    throw input_error(std::string("--sample-rate: ") + error.what());
  }
}

}  // namespace afesim::cli
