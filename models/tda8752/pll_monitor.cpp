#include "models/tda8752/pll_monitor.hpp"

#include <algorithm>
#include <cmath>

#include "models/blocks/quantity_text.hpp"

namespace afesim::tda8752 {

namespace {

constexpr limit reference_range{"reference_range", "CKREF frequency", "Hz", min_reference_hz,
                                max_reference_hz};
constexpr unsigned max_coast_lines = 40;

constexpr double locks_within_cycles = 0.25;
constexpr unsigned locks_after_lines = 16;
constexpr double slips_beyond_cycles = 0.5;  // CKREFO then moves by a clock
constexpr double gives_up_after_s = 10e-3;   // twice t_cap

}  // namespace

pll_monitor::pll_monitor(const parameters& given, const control& steering, const pll_loop& loop,
                         checker& checks)
    : data_(data_of(given.part)),
      control_(steering),
      loop_(loop),
      checks_(checks),
      pause_(time_.nearest(given.programming_pause_s)) {}

bool pll_monitor::loop_is_in_use() const {
  const settings& fields = control_.active();
  return control_.power() == power_state::on && (!fields.cka || fields.ckb);
}

void pll_monitor::restart(ticks now) {
  restarted_ = close_since_ = now;
  last_edge_ = capturing_since_ = vco_wrong_since_ = silence_deadline_ = never;
  fresh_period_ = 0;
  close_lines_ = 0;
  locked_ = false;
}

void pll_monitor::coast(ticks now, bool coasting) {
  if (coasting == (coast_began_ != never)) return;
  last_edge_ = coast_deadline_ = silence_deadline_ = never;
  coast_began_ = coasting ? now : never;
  if (period_ == 0) return;
  if (coasting) {
    // Each period may be a tick short through rounding.
    coast_deadline_ = now + max_coast_lines * (period_ + 1);
  } else {
    silence_deadline_ = now + 3 * period_;
  }
}

void pll_monitor::reference_edge(ticks now, double error_cycles) {
  fresh_period_ = last_edge_ == never ? 0 : now - last_edge_;
  last_edge_ = now;
  if (fresh_period_ != 0) {
    // A stray edge on a locked loop says nothing about the length of a line.
    if (!locked_ || std::abs(error_cycles) <= slips_beyond_cycles) period_ = fresh_period_;
    if (loop_is_in_use()) checks_.check_rate(reference_range, fresh_period_);
    check_vco(now, false);
  }
  silence_deadline_ = period_ == 0 ? never : now + 3 * period_ / 2;
  follow_lock(now, error_cycles);
}

void pll_monitor::follow_lock(ticks now, double error_cycles) {
  if (locked_) {
    if (std::abs(error_cycles) <= slips_beyond_cycles) return;
    lose_lock(now, "a CKREF edge came " + quantity_text(std::abs(error_cycles), "clocks", 4) +
                       (error_cycles > 0 ? " late" : " early") + ", where 0.5 would still hold");
  }
  close_lines_ = std::abs(error_cycles) < locks_within_cycles ? close_lines_ + 1 : 0;
  if (close_lines_ == 1) close_since_ = now;
  locked_ = close_lines_ >= locks_after_lines;

  if (locked_ || capturing_since_ == never) capturing_since_ = locked_ ? never : now;
  if (locked_ || time_.seconds(now - capturing_since_) < gives_up_after_s) return;
  capturing_since_ = now;
  if (loop_is_in_use() && control_.pll_was_programmed()) {
    checks_.report("pll_unlocked", [this] { return why_unlocked(); });
  }
}

void pll_monitor::lose_lock(ticks now, const std::string& cause) {
  locked_ = false;
  close_lines_ = 0;
  restarted_ = close_since_ = now;
  ++lock_losses_;
  if (!loop_is_in_use()) return;
  checks_.report("pll_lock_lost", [&] {
    return "the PLL lost lock: " + cause + "; COAST must cover missing and extra sync pulses";
  });
}

std::string pll_monitor::why_unlocked() const {
  const pll_circuit& circuit = loop_.circuit();
  const double line_hz = 1 / time_.seconds(period_);
  const double wanted_hz = line_hz * circuit.divider;
  const double unity_gain_hz = circuit.resistance_ohm * circuit.pump_a * circuit.vco_gain_hz_per_v /
                               (two_pi * circuit.divider);
  const std::string opening = "the PLL has not locked in " + quantity_text(gives_up_after_s, "s") +
                              ", where the capture time is at most 5 ms: ";
  if (circuit.forced_up || circuit.forced_down) return opening + "a test bit forces the pump";
  if (wanted_hz < circuit.min_hz || wanted_hz > circuit.max_hz) {
    return opening + "its VCO band cannot reach " + quantity_text(wanted_hz, "Hz", 4);
  }
  if (std::isinf(circuit.resistance_ohm)) return opening + "with Z = 000 the loop has no damping";
  if (unity_gain_hz > 0.15 * line_hz) {
    return opening + "the loop is overdriven, with Fo/fref = " +
           quantity_text(unity_gain_hz / line_hz, "", 3) +
           " where 0.15 is the limit; lower Ip or R";
  }
  return opening + "Ip is too low, the damping too light, or CKREF unsteady";
}

// A new video mode or a half-finished reprogramming passes through wrong frequencies, so a wrong
// one counts only once it lasts.
void pll_monitor::check_vco(ticks now, bool last_chance) {
  if (!loop_is_in_use() || !control_.pll_was_programmed() || fresh_period_ == 0) return;
  const double divider = loop_.circuit().divider;
  const double slowest_hz = divider / time_.seconds(fresh_period_ + 1);
  const double fastest_hz = divider / time_.seconds(fresh_period_ - 1);
  const auto outside = [&](const limit& allowed) {
    return fastest_hz < allowed.min || slowest_hz > allowed.max;
  };
  const vco_band& band = data_.bands.at(control_.active().vco);
  const limit whole{"vco_range", "VCO frequency (divider x CKREF)", "Hz", min_clock_hz,
                    data_.max_clock_hz};
  const limit selected{"vco_band", "VCO frequency for the selected Vco band", "Hz", band.min_hz,
                       band.max_hz};
  if (!outside(whole) && !outside(selected)) {
    vco_wrong_since_ = never;
    return;
  }
  if (vco_wrong_since_ == never && !last_chance) vco_wrong_since_ = now;
  const bool lasted = last_chance
                          ? vco_wrong_since_ < last_edge_
                          : now - vco_wrong_since_ >= pause_ && !control_.is_being_programmed();
  if (lasted)
    checks_.check(outside(whole) ? whole : selected, divider / time_.seconds(fresh_period_));
}

ticks pll_monitor::deadline() const {
  return std::min(coast_deadline_, locked_ ? silence_deadline_ : never);
}

void pll_monitor::time_passed(ticks now) {
  if (locked_ && now >= silence_deadline_) lose_lock(now, "a CKREF edge is missing");
  if (now < coast_deadline_) return;
  coast_deadline_ = never;
  if (!loop_is_in_use()) return;
  overlong_coast_ = {now, now - coast_began_};
  // Until V level is programmed, an active-low COAST looks active for most of a frame.
  if (locked_ || control_.pll_was_programmed()) report_coast();
}

void pll_monitor::report_coast() {
  if (!overlong_coast_) return;
  const double length_s = time_.seconds(overlong_coast_->length);
  const auto describe = [&] {
    return "COAST has been active for " + quantity_text(length_s, "s") +
           ", which is beyond the maximum of 40 lines";
  };
  const double seen_s = time_.seconds(overlong_coast_->seen);
  overlong_coast_.reset();
  checks_.report("coast_length", describe, seen_s);
}

void pll_monitor::finish() {
  check_vco(timebase::now(), true);
  if (control_.writes() == 0) report_coast();
}

}  // namespace afesim::tda8752
