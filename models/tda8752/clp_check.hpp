#pragma once

#include <cmath>
#include <utility>

#include "models/blocks/pulse_meter.hpp"
#include "models/tda8752/pll.hpp"

namespace afesim::tda8752 {

/// Checks the width of CLP. Logic that counts it in pixel clocks cannot get it right before the PLL
/// has locked, and need not.
class clp_check : public component {
 public:
  input<bool> clp{"clp"};

  clp_check(const sc_core::sc_module_name& name, checker& checks, const register_file& registers,
            pll& source)
      : component(name),
        checks_(checks),
        registers_(registers),
        pll_(source),
        meter_(checks, {"clp_width"}) {
    method("measure", {clp}, [this] { measure(); });
    method("acquit", {pll_.locked.posedge_event()}, [this] { checks_.acquit("clp_width"); });
  }

 private:
  bool is_on() const { return registers_.power() == power_state::on; }

  void measure() {
    if (!is_on()) return meter_.forget();
    const bool is_counted = pll_.monitor().is_capturing() && keeps_step_with_vco();
    checks_.tentatively([this] { meter_.edge(timebase::now(), clp.read()); }, is_counted);
  }

  /// True if both edges of the pulse, and the last pulse's, follow the clock by one delay.
  bool keeps_step_with_vco() {
    constexpr double tolerance = 0.1;  // in cycles
    const double time_s = timebase().now_s() - clock_buffer_s;
    const double hz = pll_.loop().frequency_hz(time_s);
    const double phase = pll_.loop().phase_at(time_s) -
                         static_cast<double>(registers_.active().phase_a) / phase_steps;
    const double lag = phase - std::floor(phase + 0.01);
    // A delay of gates is a time, and one of half a clock is a phase.
    const double by_phase = lag - std::exchange(lag_, lag);
    const double by_time = lag - std::exchange(lag_s_, lag / hz) * hz;
    const bool is_in_step = std::isnan(by_phase) ||
                            std::abs(std::remainder(by_phase, 1)) < tolerance ||
                            std::abs(by_time) < tolerance;
    return std::exchange(was_in_step_, is_in_step) && is_in_step;
  }

  void end_of_simulation() override {
    if (clp.read() && is_on()) meter_.judge_open_pulse();
  }

  checker& checks_;
  const register_file& registers_;
  pll& pll_;
  pulse_meter meter_;
  double lag_ = NAN, lag_s_ = NAN;  // of the last edge, behind clock A
  bool was_in_step_ = true;
};

}  // namespace afesim::tda8752
