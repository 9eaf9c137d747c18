#pragma once

#include <array>

#include "afesim/tda8752.hpp"

#include "models/core/history.hpp"
#include "models/tda8752/channel.hpp"
#include "models/tda8752/pll.hpp"
#include "models/tda8752/serial_interface.hpp"

namespace afesim::tda8752 {

/// What the search for causes may look at. It is a child of the chip.
struct evidence : sc_core::sc_object {
  evidence(chip& pins, const parameters& chosen, clock_engine& words, const register_file& control,
           const serial_interface& bus, const pll& clock, const std::array<channel*, 3>& colours)
      : sc_object("evidence"),
        given(chosen),
        engine(words),
        registers(control),
        serial(bus),
        lock(clock.monitor()),
        channels(colours),
        ckref(pins.ckref),
        coast(pins.coast),
        hsync(pins.hsync),
        clp(pins.clp) {}

  parameters given;
  clock_engine& engine;
  const register_file& registers;
  const serial_interface& serial;
  const pll_monitor& lock;
  std::array<channel*, 3> channels;
  pin_log ckref, coast, hsync, clp;
};

}  // namespace afesim::tda8752
