#pragma once

// What the tracer and the report's recorder both need to follow a signal.

#include <systemc>

#include "afesim/pins.hpp"
#include "afesim/waveform.hpp"

#include "models/core/timebase.hpp"

namespace afesim {

/// The channel of a signal or a port, at the end of elaboration. If it is a chip's unbound output,
/// the chip is made to drive it anyway.
inline sc_core::sc_interface* watch_channel(sc_core::sc_object& object) {
  if (auto* chip_pin = dynamic_cast<pin*>(&object)) chip_pin->keep_driven();
  auto* port = dynamic_cast<sc_core::sc_port_base*>(&object);
  return port != nullptr ? port->get_interface() : dynamic_cast<sc_core::sc_interface*>(&object);
}

/// Returns a waveform's present voltage, and triggers the calling method at its next breakpoint.
inline double sample_until_breakpoint(const waveform_signal& signal, const timebase& time) {
  const waveform::piece piece = signal.wave().piece_at(time.now_s());
  const ticks breakpoint = time.first_at_or_after(piece.end_s);
  if (breakpoint != never) {
    sc_core::next_trigger(sc_core::sc_time::from_value(breakpoint - timebase::now()));
  }
  return piece.volts_at(time.now_s());
}

}  // namespace afesim
