#include "models/tlc5733a/clamp.hpp"

#include <algorithm>

#include "models/blocks/analog_input.hpp"
#include "models/core/process.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

void clamp_loop::drive(double time_s, pump_state pump) {
  if (pump == pump_) return;
  from_v_ = offset_v(time_s);
  since_s_ = time_s;
  pump_ = pump;
  droop_v_per_s_ = leak_v_per_s_;
}

void clamp_loop::charge_to(double time_s, double offset_v) {
  since_s_ = time_s;
  from_v_ = std::clamp(analog_input::tamed(offset_v), -rail_v_, rail_v_);
  pump_ = pump_state::hold;
}

clamp::clamp(const sc_core::sc_module_name& name, const parameters& given, std::size_t channel)
    : component(name),
      clamp_code_(clamp_codes.at(channel)),
      pedestal_v_(figure::clamp_error.in(given.corner, given.errors.clamp_error_lsb) *
                  channel_sign(given.seed, 1, channel) * min_reference_span_v / 256),
      jump_pending_(given.start == start_mode::settled),
      loop_(require_positive("clamp_resistor_ohm", given.clamp_resistor_ohm) *
                require_positive("clamp_capacitor_f", given.clamp_capacitor_f),
            given.supply_v,
            figure::clamp_leakage.in(given.corner, given.errors.clamp_leakage_a) /
                given.clamp_capacitor_f) {
  method("show", {steered_}, [this] { show(); });
}

void clamp::steer(double time_s, bool pulse) {
  loop_.drive(time_s, pulse ? compare(code_, clamp_code_) : pump_state::hold);
  if (pulse) {
    strayed_ |= compared_ && (code_ + 1 < clamp_code_ || code_ > clamp_code_ + 1);
  } else if (compared_) {
    // The jump waits for the pulse's end, or the stale codes in the pipeline would undo it.
    if (jump_pending_) loop_.charge_to(time_s, ideal_offset_v_);
    // The pump's switch leaves its charge on the capacitor as it opens.
    loop_.charge_to(time_s, loop_.offset_v(time_s) + pedestal_v_);
    settled_ = jump_pending_ || !strayed_;
    jump_pending_ = compared_ = strayed_ = false;
  }
  closed_ = pulse;
  shown_v_ = loop_.offset_v(time_s);
  steered_.notify(sc_core::SC_ZERO_TIME);
}

void clamp::show() {
  const pump_state pump = loop_.pump();
  clp_out.write(pump == pump_state::hold ? sc_dt::SC_LOGIC_Z
                                         : sc_dt::sc_logic(pump == pump_state::charge));
  clpv.drive(shown_v_);
}

}  // namespace afesim::tlc5733a
