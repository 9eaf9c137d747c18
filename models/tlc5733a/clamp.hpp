#pragma once

#include <algorithm>
#include <utility>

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

/// The pump, and the coupling capacitor that it charges. That one's voltage is added to the
/// source's. It starts empty, and leaks whenever the pump rests, once that has run.
class clamp_loop {
 public:
  clamp_loop(double slew_v_per_s, double supply_v, double leak_v_per_s)
      : slew_v_per_s_(slew_v_per_s), supply_v_(supply_v), leak_v_per_s_(leak_v_per_s) {}

  /// The pump cannot take the pin past a rail.
  void drive(double time_s, pump_state pump, double source_v) {
    if (pump == pump_state::hold && pump_ == pump) return;
    charge_to(time_s, offset_v(time_s));
    pump_ = pump;
    v_per_s_ = pump == pump_state::hold ? -leak_v_per_s_ : static_cast<int>(pump) * slew_v_per_s_;
    if (pump == pump_state::charge) most_v_ = std::max(from_v_, supply_v_ - source_v);
    if (pump == pump_state::discharge) least_v_ = std::min(from_v_, -source_v);
  }

  /// Call it while the pump rests.
  void charge_to(double time_s, double offset_v) {
    since_s_ = time_s;
    from_v_ = clamped_to_rails(offset_v);
    least_v_ = -outermost_rail_v;
    most_v_ = outermost_rail_v;
  }

  pump_state pump() const { return pump_; }
  double slew_v_per_s() const { return slew_v_per_s_; }
  double leak_v_per_s() const { return leak_v_per_s_; }
  void offsets_v(const double* times_s, std::size_t count, double* offsets) const {
    for_each_sample(count,
                    [=, loop = *this](std::size_t i) { offsets[i] = loop.offset_v(times_s[i]); });
  }
  double offset_v(double time_s) const {
    return std::min(std::max(from_v_ + v_per_s_ * (time_s - since_s_), least_v_), most_v_);
  }

 private:
  double slew_v_per_s_;
  double supply_v_;
  double leak_v_per_s_;
  pump_state pump_ = pump_state::hold;
  double since_s_ = 0;
  double from_v_ = 0, v_per_s_ = 0;
  double least_v_ = 0, most_v_ = 0;
};

/// One channel's feedback clamp. During the pulse, a switch joins CLPV to the input pin.
class clamp : public component {
 public:
  output<double> clpv{"clpv"};
  probe<sc_dt::sc_logic> clp_out{"clp_out", sc_dt::SC_LOGIC_Z};
  probe<double> coupling_v{"coupling_v"};

  clamp(const sc_core::sc_module_name& name, const parameters& given, std::size_t channel)
      : component(name),
        clamp_code_(clamp_codes.at(channel)),
        pedestal_v_(figure::clamp_error.in(given.corner, given.errors.clamp_error_lsb) *
                    channel_sign(given.seed, 1, channel) * min_reference_span_v / 256),
        jump_pending_(given.start == start_mode::settled),
        supply_v_(given.supply_v),
        loop_(given.supply_v / 2 / given.clamp_resistor_ohm / given.clamp_capacitor_f,
              given.supply_v,
              figure::clamp_leakage.in(given.corner, given.errors.clamp_leakage_a) /
                  given.clamp_capacitor_f) {
    method("show", {switched_}, [this] { show(); });
  }

  /// Takes the code that leaves the pipeline, and the source's latest voltage. `ideal_level_v` is
  /// the middle of the wanted code, and serves only a settled start.
  void clock(double time_s, unsigned code, double source_v, double ideal_level_v) {
    code_ = code;
    source_v_ = clamped_to_rails(source_v);
    ideal_level_v_ = ideal_level_v;
    if (!closed_) return;
    compared_ = true;
    set_pulse(time_s, true);
  }

  /// Call it as the clamp pulse starts and ends.
  void set_pulse(double time_s, bool pulse) {
    loop_.drive(time_s, pulse ? compare(code_, clamp_code_) : pump_state::hold, source_v_);
    if (pulse) {
      strayed_ |= compared_ && (code_ + 1 < clamp_code_ || code_ > clamp_code_ + 1);
    } else if (compared_) {
      // The jump waits for the pulse's end, or the stale codes in the pipeline would undo it.
      if (jump_pending_) loop_.charge_to(time_s, ideal_level_v_ - source_v_);
      // The pump's switch leaves its charge on the capacitor as it opens.
      loop_.charge_to(time_s, loop_.offset_v(time_s) + pedestal_v_);
      settled_ = jump_pending_ || !strayed_;
      if (settled_) pulled_in_s_ = std::min(pulled_in_s_, time_s);
      jump_pending_ = compared_ = strayed_ = false;
    }
    closed_ = pulse;
    shown_v_ = loop_.offset_v(time_s);
    level_v_ = std::clamp(source_v_ + shown_v_, 0.0, supply_v_);
    if (!std::exchange(has_switched_, true)) switched_.notify(sc_core::SC_ZERO_TIME);
  }

  const clamp_loop& loop() const { return loop_; }
  bool is_closed() const { return closed_; }
  bool is_settled() const { return settled_; }
  /// The end of the first pulse that left it settled.
  double pulled_in_s() const { return pulled_in_s_; }

 private:
  void show() {
    has_switched_ = false;
    const pump_state pump = loop_.pump();
    clp_out.write(pump == pump_state::hold ? sc_dt::SC_LOGIC_Z
                                           : sc_dt::sc_logic(pump == pump_state::charge));
    clpv.drive(level_v_);
    coupling_v.write(shown_v_);
  }

  unsigned clamp_code_;
  double pedestal_v_;
  bool jump_pending_;
  double supply_v_;
  clamp_loop loop_;
  double shown_v_ = 0, level_v_ = 0;
  unsigned code_ = 0;
  double source_v_ = 0, ideal_level_v_ = 0;
  bool closed_ = false;
  bool compared_ = false;  // a new code, in this pulse
  bool strayed_ = false;   // by more than 1 LSB, in this pulse
  bool settled_ = false;
  double pulled_in_s_ = unlimited;
  bool has_switched_ = false;  // since the pins last showed it
  sc_core::sc_event switched_;
};

}  // namespace afesim::tlc5733a
