#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "models/core/noise.hpp"

namespace afesim::tda8752 {

/// The component values of the loop, as programmed.
struct pll_circuit {
  double pump_a = 0;
  double resistance_ohm = 0;  ///< may be infinite
  double cz_f = 0;
  double cp_f = 0;
  double vco_gain_hz_per_v = 0;
  double min_hz = 0;  ///< where the control node meets its rails
  double max_hz = 0;
  unsigned divider = 0;
  bool forced_up = false;
  bool forced_down = false;
  double vco_noise = 0;  ///< RMS relative frequency error, drawn anew at each edge of the divider

  bool operator==(const pll_circuit& other) const;
};

/// How much the divider's nearest edge leads a reference edge.
struct phase_error {
  double cycles = 0;
  double seconds = 0;
};

/// The charge-pump PLL as a circuit: phase-frequency detector, pump, R + Cz beside Cp, VCO and
/// divider. Between two detector events the pump's current is constant, so the VCO's phase has a
/// closed form. The loop plans such segments as far ahead as it is asked, and drops the plan when
/// an input changes.
///
/// Phase counts VCO cycles from power-on. Inputs come in time order; questions may look up to a
/// microsecond back.
class pll_loop {
 public:
  /// Starts with the capacitors discharged, at the bottom of the band.
  explicit pll_loop(const pll_circuit& circuit, std::uint64_t seed = 1);

  void set_circuit(double time_s, const pll_circuit& circuit);
  void set_coast(double time_s, bool coasting);
  void discharge(double time_s);
  phase_error reference_edge(double time_s);
  /// Takes a reference edge as if the loop had long been locked at `vco_hz`.
  void jump_to_lock(double time_s, double vco_hz);

  const pll_circuit& circuit() const { return circuit_; }
  bool detector_listens(double time_s);
  double time_of(double phase);
  /// The same for up to `most` phases of a batch, `step` apart. Returns how many it gave, which is
  /// at least one.
  std::size_t times_of(double first_phase, double step, std::size_t most, double* times_s);
  double phase_at(double time_s) { return state_at(time_s).phase; }
  double control_v(double time_s) { return state_at(time_s).control_v; }
  double frequency_hz(double time_s) { return vco_hz(control_v(time_s)); }

  /// Without the pump's momentary kick across R.
  double steady_frequency_hz(double time_s) { return vco_hz(state_at(time_s).cz_v); }

 private:
  struct state {
    double time_s = 0;
    double phase = 0;
    double control_v = 0;
    double cz_v = 0;
    int detector = 0;  // +1 pumps up, -1 pumps down
    double last_feedback = 0;
    double last_feedback_s = 0;
    double next_feedback = 0;
    std::uint64_t line = 0;  // edges of the divider so far
  };

  /// start + slope × t + transient × (exp(-t / tau) - 1)
  struct curve {
    double start = 0;
    double slope = 0;
    double transient = 0;
    double tau_s = 1;

    double at(double elapsed_s) const;
  };

  struct segment {
    state start;
    curve control_v;
    curve cz_v;
    curve frequency_hz;
    double straight_after_s = 0;  // from here on the transient is too small to move an edge
    double end_s = 0;
    double end_phase = 0;
    bool ends_at_rail = false;

    double cycles_in(double elapsed_s) const;
    double time_for(double cycles) const;
    void times_for(double first_phase, double step, std::size_t count, double* times_s) const;
    state state_after(double elapsed_s) const;
  };

  double vco_hz(double control_v) const;
  double rail_v(bool upper) const;
  double pump_current_a(const state& now) const;
  void plan_filter(segment& next, double pump_a) const;
  void plan_from(const state& start);
  void plan_further();
  state state_at(double time_s);
  state cut_at(double time_s);

  pll_circuit circuit_;
  noise random_;
  bool coasting_ = false;
  double listens_from_phase_ = 0;
  std::vector<segment> plan_;
};

}  // namespace afesim::tda8752
