#pragma once

// The options of the commands that read waveform files.

#include <optional>

#include "afesim/error.hpp"

#include "stimuli/dumps/dump.hpp"
#include "stimuli/util/quantity.hpp"
#include "stimuli/util/text.hpp"
#include "testbenches/cli/arguments.hpp"

namespace afesim::cli {

inline constexpr option sample_rate_option{"sample-rate", "RATE",
                                           "of a capture that does not state it, like 100MHz"};
inline constexpr option step_option{"step", "N", "which run of a stepped SPICE raw file, from 1"};

inline dump_hints hints_in(const arguments& given) {
  dump_hints hints;
  if (const std::optional<std::string> text = given.value(step_option.name)) {
    hints.step = number_in<unsigned>(*text);
    if (hints.step.value_or(0) == 0)
      given.refuse("--step takes a whole number from 1, not " + in_quotes(*text));
  }
  try {
    if (const std::optional<std::string> text = given.value(sample_rate_option.name))
      hints.sample_rate_hz = parse_sample_rate(*text);
  } catch (const input_error& error) {
    throw input_error(std::string("--sample-rate: ") + error.what());
  }
  return hints;
}

}  // namespace afesim::cli
