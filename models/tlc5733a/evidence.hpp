#pragma once

#include <array>

#include "afesim/tlc5733a.hpp"

#include "models/core/history.hpp"
#include "models/tlc5733a/channel.hpp"
#include "models/tlc5733a/pulse_generator.hpp"

namespace afesim::tlc5733a {

/// What the search for causes may look at. It is a child of the chip.
struct evidence : sc_core::sc_object {
  evidence(chip& pins, const parameters& chosen, clock_engine& words,
           const pulse_generator& generator, const std::array<channel, 3>& converters)
      : sc_object("evidence"),
        given(chosen),
        engine(words),
        sync(generator),
        channels(converters),
        extclp(pins.extclp),
        clpen(pins.clpen) {}

  parameters given;
  clock_engine& engine;
  const pulse_generator& sync;
  const std::array<channel, 3>& channels;
  pin_log extclp, clpen;
};

}  // namespace afesim::tlc5733a
