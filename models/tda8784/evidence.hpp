#pragma once

#include "afesim/tda8784.hpp"

#include "models/core/history.hpp"
#include "models/tda8784/clamps.hpp"
#include "models/tda8784/pixel_scope.hpp"

namespace afesim::tda8784 {

/// What the search for causes may look at. It is a child of the chip.
struct evidence : sc_core::sc_object {
  evidence(chip& pins, const parameters& chosen, clock_engine& words, const register_file& control,
           const shift_slave& bus, const clamps& levels, const pixel_scope& pixel)
      : sc_object("evidence"),
        given(chosen),
        engine(words),
        registers(control),
        serial(bus),
        loops(levels),
        scope(pixel),
        clpob(pins.clpob),
        clpdm(pins.clpdm),
        clpadc(pins.clpadc) {}

  parameters given;
  clock_engine& engine;
  const register_file& registers;
  const shift_slave& serial;
  const clamps& loops;
  const pixel_scope& scope;
  pin_log clpob, clpdm, clpadc;
};

}  // namespace afesim::tda8784
