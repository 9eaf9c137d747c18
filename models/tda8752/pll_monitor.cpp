#include "models/tda8752/pll_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/core/quantity_text.hpp"

namespace afesim::tda8752 {

namespace {

constexpr limit reference_range = b_sheet.row("reference_range").allowed();
constexpr limit vco_range = b_sheet.row("vco_range").allowed();
constexpr double max_coast_lines = b_sheet.row("coast_length").highest();
constexpr double endless_coast_lines = 2000;  // longer than a frame: no need to await its end

constexpr double locks_within_cycles = 0.25;
constexpr unsigned locks_after_lines = 16;
constexpr double slips_beyond_cycles = 0.5;  // CKREFO then moves by a clock
constexpr double recapture_lines = b_sheet.row("t_recap").typ.value;
constexpr double capture_s = b_sheet.row("t_cap").highest();
constexpr double gives_up_after_s = 2 * capture_s;
constexpr double longest_gap_s = 2e-3;      // in a CKREF that counts as there
constexpr double source_tolerance = 0.005;  // of a pixel clock, from VESA's DMT

}  // namespace

pll_monitor::pll_monitor(const parameters& given, const register_file& registers,
                         const pll_loop& loop, checker& checks)
    : data_(data_of(given.part)), registers_(registers), loop_(loop), checks_(checks) {}

bool pll_monitor::loop_is_in_use() const {
  const settings& fields = registers_.active();
  return registers_.power() == power_state::on && (!fields.cka || fields.ckb);
}

void pll_monitor::start_capturing(ticks now) {
  if (std::exchange(locked_, false)) ++lock_losses_;
  close_lines_ = 0;
  references_while_capturing_ = coasted_edges_while_capturing_ = 0;
  capturing_since_ = close_since_ = now;
  capture_deadline_ = later(now, time_.nearest(gives_up_after_s));
}

void pll_monitor::restart(ticks now) {
  start_capturing(now);
  references_.interrupt();
  vco_wrong_since_ = silence_deadline_ = never;
  if (coasting_) coast_began_ = now;
}

void pll_monitor::coast(ticks now, bool coasting, bool by_pin) {
  if (!std::exchange(was_in_use_, loop_is_in_use()) && was_in_use_)
    capture_deadline_ = later(now, time_.nearest(gives_up_after_s));
  if (coasting == std::exchange(coasting_, coasting)) return;
  if (!coasting && by_pin) judge_coast(now);
  references_.interrupt();
  coasted_.interrupt();
  coast_began_ = coasting ? now : never;
  const bool recaptures = !coasting && lines().knows_period();
  recaptured_at_ = recaptures ? later(now, lines().span_of(recapture_lines)) : 0;
  silence_deadline_ = recaptures ? later(recaptured_at_, lines().span_of(1)) : never;
}

// The capture time counts from when there is something to capture.
void pll_monitor::note_edge(ticks now) {
  const ticks before = std::exchange(last_edge_, now);
  if (before != never && now - before < time_.nearest(longest_gap_s)) return;
  checks_.acquit("pll_unlocked");
  capture_deadline_ = later(now, time_.nearest(gives_up_after_s));
}

void pll_monitor::coasted_edge(ticks now) {
  note_edge(now);
  coasted_.edge(now);
  ++coasted_edges_while_capturing_;
}

// The VCO's noise adds up as a random walk, under COAST too, and a sound loop takes at least a
// quarter of its variance away in each line.
double pll_monitor::own_jitter_cycles(ticks now) {
  const auto span = static_cast<double>(now - std::exchange(last_reference_, now));
  const double new_lines = locked_ && lines().knows_period() ? span / lines().mean_ticks() : 1;
  uncorrected_lines_ = 0.75 * uncorrected_lines_ + new_lines;
  return loop_.circuit().vco_noise * loop_.circuit().divider * std::sqrt(uncorrected_lines_);
}

void pll_monitor::reference_edge(ticks now, double error_cycles) {
  note_edge(now);
  references_.edge(now);
  ++references_while_capturing_;
  if (references_.last_period() != 0 && loop_is_in_use()) {
    if (references_.is_steady()) checks_.check_rate(reference_range, references_.last_period());
    check_vco(now, registers_.pause());
  }
  silence_deadline_ =
      lines().knows_period() ? later(std::max(now, recaptured_at_), lines().span_of(1.5)) : never;

  const double jitter_cycles = own_jitter_cycles(now);
  // The loop follows each misplaced edge of a coarse capture, and so may be as far off the other
  // way.
  const double doubt_cycles =
      checks_.has_coarse_inputs() && lines().knows_period()
          ? 2 * checks_.doubt_s() * loop_.circuit().divider / time_.seconds(lines().span_of(1))
          : 0;
  if (locked_) {
    const double sharp_cycles = std::max(slips_beyond_cycles, 5 * jitter_cycles),
                 holds_cycles = sharp_cycles + doubt_cycles;
    if (std::abs(error_cycles) > sharp_cycles && std::abs(error_cycles) <= holds_cycles &&
        now > recaptured_at_) {
      checks_.leave_open("pll_lock_lost", 0.1 * checks_.doubt_s() / doubt_cycles,
                         [] { return "the edges of CKREF are not known to within a clock"; });
    }
    if (std::abs(error_cycles) <= holds_cycles || now <= recaptured_at_) return;
    lose_lock(now, "a CKREF edge came " + quantity_text(std::abs(error_cycles), "clocks", 4) +
                       (error_cycles > 0 ? " late" : " early") + ", where " +
                       quantity_text(holds_cycles, "", 2) + " would still hold");
  }
  const double close_cycles = std::max(locks_within_cycles, 2 * jitter_cycles) + doubt_cycles;
  close_lines_ = std::abs(error_cycles) < close_cycles ? close_lines_ + 1 : 0;
  if (close_lines_ == 1) close_since_ = now;
  locked_ = close_lines_ >= locks_after_lines;
}

void pll_monitor::lose_lock(ticks now, const std::string& cause) {
  start_capturing(now);
  last_loss_ = now;
  if (!loop_is_in_use()) return;
  checks_.report("pll_lock_lost", [&] {
    return "the PLL lost lock: " + cause + "; COAST must cover missing and extra sync pulses";
  });
}

std::string pll_monitor::why_unlocked(ticks now) const {
  const pll_circuit& circuit = loop_.circuit();
  if (circuit.forced_up || circuit.forced_down) return "a test bit forces the pump";
  if (coasted_edges_while_capturing_ > references_while_capturing_ ||
      (coasting_ && references_while_capturing_ == 0)) {
    return "COAST is active most of the time; check its polarity, and the V level bit";
  }
  if (references_while_capturing_ == 0) return "CKREF has no edges";
  if (!references_.knows_period()) return "CKREF has no steady period";

  const double line_hz = 1 / (references_.mean_ticks() * time_.tick_s());
  const double wanted_hz = line_hz * circuit.divider;
  const double unity_gain_hz = circuit.resistance_ohm * circuit.pump_a * circuit.vco_gain_hz_per_v /
                               (two_pi * circuit.divider);
  if (wanted_hz < circuit.min_hz || wanted_hz > circuit.max_hz) {
    return "its VCO band cannot reach " + quantity_text(wanted_hz, "Hz", 4);
  }
  if (std::isinf(circuit.resistance_ohm)) return "with Z = 000 the loop has no damping";
  if (unity_gain_hz > 0.15 * line_hz) {
    return "the loop is overdriven, with Fo/fref = " +
           quantity_text(unity_gain_hz / line_hz, "", 3) +
           " where 0.15 is the limit; lower Ip or R";
  }
  if (now > silence_deadline_) return "CKREF has stopped";
  return "Ip is too low, the damping is too light, or CKREF has jitter, missing or extra pulses";
}

// A new video mode or a half-finished reprogramming passes through wrong frequencies, so a wrong
// one counts only once it lasts.
void pll_monitor::check_vco(ticks now, ticks patience) {
  if (!registers_.pll_was_programmed() || !references_.knows_period()) return;
  const auto vco_hz = [&](double line_ticks) {
    return loop_.circuit().divider / (line_ticks * time_.tick_s());
  };
  const auto outside = [&](const limit& allowed) {
    return vco_hz(references_.mean_ticks() - references_.doubt_ticks()) < allowed.min ||
           vco_hz(references_.mean_ticks() + references_.doubt_ticks()) > allowed.max;
  };
  const vco_band& band = data_.bands.at(registers_.active().vco);
  limit whole = vco_range;
  whole.max = data_.max_clock_hz;
  const limit selected{"vco_band", "VCO frequency for the selected Vco band", "Hz", band.min_hz,
                       band.max_hz};
  // The bands meet at 40 MHz, which is also a mode's nominal clock.
  limit lenient = selected;
  lenient.min *= 1 - source_tolerance;
  lenient.max *= 1 + source_tolerance;
  if (!outside(whole) && !outside(lenient)) {
    vco_wrong_since_ = never;
    return;
  }
  vco_wrong_since_ = std::min(vco_wrong_since_, now);
  if (now - vco_wrong_since_ >= patience) {
    checks_.check(outside(whole) ? whole : selected, vco_hz(references_.mean_ticks()));
  }
}

void pll_monitor::judge_coast(ticks now) {
  const ticks began = std::exchange(coast_began_, never);
  if (began == never || !loop_is_in_use() || !lines().knows_period()) return;
  if (now - began <= lines().span_of(max_coast_lines)) return;
  overlong_coast_ = {static_cast<double>(now - began) / lines().mean_ticks(), now};
  // Until V level is programmed, an active-low COAST looks active for most of a frame.
  if (locked_ || registers_.pll_was_programmed()) report_coast();
}

void pll_monitor::report_coast() {
  const std::optional<coast_length> coast = std::exchange(overlong_coast_, std::nullopt);
  if (!coast) return;
  const auto describe = [&] {
    return "COAST was active for " + quantity_text(coast->lines, "lines", 6) +
           ", above the maximum of " + quantity_text(max_coast_lines, "lines");
  };
  checks_.at(coast->ended, [&] { checks_.report("coast_length", describe); });
}

ticks pll_monitor::coast_deadline() const {
  if (coast_began_ == never || !lines().knows_period()) return never;
  return later(coast_began_, lines().span_of(endless_coast_lines));
}

ticks pll_monitor::deadline() const {
  return std::min(coast_deadline(), locked_ ? silence_deadline_ : capture_deadline_);
}

void pll_monitor::time_passed(ticks now) {
  if (locked_ && now >= silence_deadline_) lose_lock(now, "a CKREF edge is missing");
  if (now >= coast_deadline()) judge_coast(now);
  if (locked_ || now < capture_deadline_) return;
  capture_deadline_ = never;
  if (!expects_reference_ || !loop_is_in_use() || !registers_.pll_was_programmed()) return;
  const auto describe = [&] {
    return "the PLL has not locked in " + quantity_text(gives_up_after_s, "s") +
           ", where the capture time is at most " + quantity_text(capture_s, "s") + ": " +
           why_unlocked(now);
  };
  // The video may be yet to come.
  checks_.tentatively([&] { checks_.report("pll_unlocked", describe); },
                      last_edge_ == never || now - last_edge_ > time_.nearest(longest_gap_s));
}

void pll_monitor::finish(ticks now) {
  if (loop_is_in_use() && vco_wrong_since_ != never) check_vco(now, 0);
  judge_coast(now);
  if (registers_.writes() == 0) report_coast();
}

}  // namespace afesim::tda8752
