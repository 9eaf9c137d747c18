#pragma once

#include <algorithm>
#include <cmath>

#include "afesim/tlc5733a.hpp"

#include "models/blocks/analog_input.hpp"
#include "models/core/batch.hpp"
#include "models/core/process.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

enum class pump_state { discharge = -1, hold, charge };

/// Figure 6's comparator.
inline pump_state compare(unsigned code, unsigned clamp_code) {
  if (code == clamp_code) return pump_state::hold;
  return code < clamp_code ? pump_state::charge : pump_state::discharge;
}

/// The pump and its RC. The capacitor's voltage counts from mid-supply, and is added to the input.
/// Once the pump has run, the capacitor leaks whenever it rests.
class clamp_loop {
 public:
  clamp_loop(double tau_s, double supply_v, double leak_v_per_s = 0)
      : tau_s_(tau_s), rail_v_(supply_v / 2), leak_v_per_s_(leak_v_per_s) {}

  void drive(double time_s, pump_state pump) {
    if (pump == pump_) return;
    from_v_ = offset_v(time_s);
    since_s_ = time_s;
    pump_ = pump;
    droop_v_per_s_ = leak_v_per_s_;
  }

  /// Jumps as near to a voltage as the pump could take it, and holds.
  void charge_to(double time_s, double offset_v) {
    since_s_ = time_s;
    from_v_ = std::clamp(clamped_to_rails(offset_v), -rail_v_, rail_v_);
    pump_ = pump_state::hold;
  }

  pump_state pump() const { return pump_; }
  void offsets_v(const double* times_s, std::size_t count, double* offsets) const {
    if (pump_ == pump_state::hold) {
      for_each_sample(count,
                      [=, held = *this](std::size_t i) { offsets[i] = held.held_v(times_s[i]); });
    } else {
      for (std::size_t i = 0; i < count; ++i) offsets[i] = offset_v(times_s[i]);
    }
  }
  double offset_v(double time_s) const {
    if (pump_ == pump_state::hold) return held_v(time_s);
    const double towards_v = static_cast<int>(pump_) * rail_v_;
    return towards_v + (from_v_ - towards_v) * std::exp((since_s_ - time_s) / tau_s_);
  }

 private:
  double held_v(double time_s) const {
    return std::min(std::max(from_v_ - droop_v_per_s_ * (time_s - since_s_), -rail_v_), rail_v_);
  }

  double tau_s_;
  double rail_v_;
  double leak_v_per_s_;
  double droop_v_per_s_ = 0;
  pump_state pump_ = pump_state::hold;
  double since_s_ = 0;
  double from_v_ = 0;
};

/// One channel's feedback clamp.
class clamp : public component {
 public:
  output<double> clpv{"clpv"};
  probe<sc_dt::sc_logic> clp_out{"clp_out", sc_dt::SC_LOGIC_Z};

  clamp(const sc_core::sc_module_name& name, const parameters& given, std::size_t channel)
      : component(name),
        clamp_code_(clamp_codes.at(channel)),
        pedestal_v_(figure::clamp_error.in(given.corner, given.errors.clamp_error_lsb) *
                    channel_sign(given.seed, 1, channel) * min_reference_span_v / 256),
        jump_pending_(given.start == start_mode::settled),
        loop_(given.clamp_resistor_ohm * given.clamp_capacitor_f, given.supply_v,
              figure::clamp_leakage.in(given.corner, given.errors.clamp_leakage_a) /
                  given.clamp_capacitor_f) {
    method("show", {switched_}, [this] { show(); });
  }

  /// Takes the code that leaves the pipeline. `ideal_offset_v` would clamp the latest sample
  /// exactly, and serves only a settled start.
  void clock(double time_s, unsigned code, double ideal_offset_v) {
    code_ = code;
    ideal_offset_v_ = ideal_offset_v;
    if (!closed_) return;
    compared_ = true;
    set_pulse(time_s, true);
  }

  /// Call it as the clamp pulse starts and ends.
  void set_pulse(double time_s, bool pulse) {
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
    switched_.notify(sc_core::SC_ZERO_TIME);
  }

  const clamp_loop& loop() const { return loop_; }
  bool is_settled() const { return settled_; }

 private:
  void show() {
    const pump_state pump = loop_.pump();
    clp_out.write(pump == pump_state::hold ? sc_dt::SC_LOGIC_Z
                                           : sc_dt::sc_logic(pump == pump_state::charge));
    clpv.drive(shown_v_);
  }

  unsigned clamp_code_;
  double pedestal_v_;
  bool jump_pending_;
  clamp_loop loop_;
  double shown_v_ = 0;
  unsigned code_ = 0;
  double ideal_offset_v_ = 0;
  bool closed_ = false;
  bool compared_ = false;  // a new code, in this pulse
  bool strayed_ = false;   // by more than 1 LSB, in this pulse
  bool settled_ = false;
  sc_core::sc_event switched_;
};

}  // namespace afesim::tlc5733a
