#include "models/tda8752/pll_loop.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <tuple>

#include "models/core/batch.hpp"
#include "models/core/bisect.hpp"

namespace afesim::tda8752 {

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double mid_band_v = 2.5;  // assumed; it only places the probe's scale
constexpr double look_back_s = 1e-6;
constexpr double negligible_s = 1e-16;
constexpr double unseen_shift_s = 1e-15;

/// exp(-x) - 1. Most questions are about a segment's very start, or its settled end.
double decayed(double x) {
  return x == 0 ? 0 : (x > 1 ? std::exp(-x) - 1 : std::expm1(-x));
}

// To load a number is quicker than to convert one.
constexpr batch<double> counting = [] {
  batch<double> numbers{};
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = static_cast<double>(i);
  return numbers;
}();

}  // namespace

bool pll_circuit::operator==(const pll_circuit& other) const {
  const auto members = [](const pll_circuit& c) {
    return std::tie(c.pump_a, c.resistance_ohm, c.cz_f, c.cp_f, c.vco_gain_hz_per_v, c.min_hz,
                    c.max_hz, c.divider, c.forced_up, c.forced_down, c.vco_noise);
  };
  return members(*this) == members(other);
}

double pll_loop::curve::at(double elapsed_s) const {
  return start + slope * elapsed_s + transient * decayed(elapsed_s / tau_s);
}

double pll_loop::segment::cycles_in(double elapsed_s) const {
  const curve& f = frequency_hz;
  return (f.start - f.transient + f.slope * elapsed_s / 2) * elapsed_s -
         f.transient * f.tau_s * decayed(elapsed_s / f.tau_s);
}

double pll_loop::segment::time_for(double cycles) const {
  const curve& f = frequency_hz;
  const double steady_hz = f.start - f.transient;
  if (f.slope == 0) {
    const double straight_s = (cycles - f.transient * f.tau_s) / steady_hz;
    if (straight_s >= straight_after_s) return straight_s;
  }
  // Newton's method, kept inside the segment, where the frequency is positive. Boost's is no
  // faster, and its last bits differ, which changed all 12 traces of the two COAST scenarios.
  double early_s = 0;
  double late_s = end_s - start.time_s;
  double elapsed_s = std::min(cycles / f.start, late_s);
  for (int round = 0; round < 100; ++round) {
    const double decay = std::exp(-elapsed_s / f.tau_s);
    const double excess = (steady_hz + f.slope * elapsed_s / 2) * elapsed_s +
                          f.transient * f.tau_s * (1 - decay) - cycles;
    const double step_s = excess / (steady_hz + f.slope * elapsed_s + f.transient * decay);
    (excess > 0 ? late_s : early_s) = elapsed_s;
    elapsed_s -= step_s;
    // The error left is of the order of the step squared over the time constant.
    if (std::abs(step_s) < 2e-12) break;
    if (elapsed_s < early_s || elapsed_s > late_s) elapsed_s = (early_s + late_s) / 2;
  }
  return std::max(elapsed_s, 0.0);
}

// While the pump rests, a small transient delays an edge by tau × W(z), where W is Lambert's
// function and z dies away with the time that the edge would have without it.
void pll_loop::segment::times_for(double first_phase, double step, std::size_t count,
                                  double* times_s) const {
  constexpr double small_transient = 0.01;
  const curve& f = frequency_hz;
  const double period_s = 1 / (f.start - f.transient);
  const auto cycles = [=, from = start.phase](std::size_t i) {
    return std::max(first_phase + counting[i] * step - from, 0.0);
  };
  if (f.slope != 0 || !(std::abs(f.transient * period_s) < small_transient)) {
    for (std::size_t i = 0; i < count; ++i) times_s[i] = start.time_s + time_for(cycles(i));
    return;
  }

  const auto straight_s = [=, lead = f.transient * f.tau_s](std::size_t i) {
    return (cycles(i) - lead) * period_s;
  };
  const double start_s = start.time_s;
  std::size_t bent = 0;
  while (bent < count && straight_s(bent) < straight_after_s)
    bent = std::min(bent + widest_vector, count);
  for_each_sample(count - bent,
                  [=](std::size_t i) { times_s[bent + i] = start_s + straight_s(bent + i); });
  for_each_sample(bent, [=, size = static_cast<float>(f.transient * period_s), tau_s = f.tau_s,
                         rate = 1 / f.tau_s, after_s = straight_after_s](std::size_t i) {
    const float z = size * decay(static_cast<float>(straight_s(i) * rate));
    const double delay_s = tau_s * (z * (1 - z * (1 - z * (1.5F - z * (8 / 3.0F)))));
    times_s[i] = start_s + (straight_s(i) + (straight_s(i) < after_s ? delay_s : 0));
  });
}

pll_loop::state pll_loop::segment::state_after(double elapsed_s) const {
  state then = start;
  then.time_s += elapsed_s;
  then.phase = std::min(start.phase + cycles_in(elapsed_s), end_phase);
  then.control_v = control_v.at(elapsed_s);
  then.cz_v = cz_v.at(elapsed_s);
  return then;
}

pll_loop::pll_loop(const pll_circuit& circuit, std::uint64_t seed)
    : circuit_(circuit), random_(seed, stream::vco) {
  state start;
  start.control_v = start.cz_v = rail_v(false);
  start.next_feedback = std::max(circuit_.divider, 1U);
  plan_from(start);
}

double pll_loop::vco_hz(double control_v) const {
  return (circuit_.min_hz + circuit_.max_hz) / 2 +
         circuit_.vco_gain_hz_per_v * (control_v - mid_band_v);
}

double pll_loop::rail_v(bool upper) const {
  const double half_swing_v = (circuit_.max_hz - circuit_.min_hz) / circuit_.vco_gain_hz_per_v / 2;
  return mid_band_v + (upper ? half_swing_v : -half_swing_v);
}

double pll_loop::pump_current_a(const state& now) const {
  const bool forced = circuit_.forced_up || circuit_.forced_down;
  const int forced_sign = (circuit_.forced_up ? 1 : 0) - (circuit_.forced_down ? 1 : 0);
  return circuit_.pump_a * (forced ? forced_sign : now.detector);
}

void pll_loop::plan_filter(segment& next, double pump_a) const {
  const double resistance_ohm = circuit_.resistance_ohm;
  const double control_v = next.start.control_v;
  const double cz_v = next.start.cz_v;
  const double across_r_v = control_v - cz_v;
  next.control_v = {control_v};
  next.cz_v = {cz_v};

  const bool on_rail = pump_a != 0 && control_v == rail_v(pump_a > 0) &&
                       std::abs(pump_a) >= std::abs(across_r_v) / resistance_ohm;
  if (std::isinf(resistance_ohm)) {
    if (!on_rail) next.control_v.slope = pump_a / circuit_.cp_f;
  } else if (on_rail) {
    // The pump has run out of headroom: it holds the node while Cz charges through R.
    next.cz_v = {cz_v, 0, -across_r_v, resistance_ohm * circuit_.cz_f};
  } else {
    // The total charge ramps, and the voltage across R relaxes.
    const double total_f = circuit_.cz_f + circuit_.cp_f;
    const double tau_s = resistance_ohm * circuit_.cz_f * circuit_.cp_f / total_f;
    const double relaxing_v = across_r_v - pump_a * tau_s / circuit_.cp_f;
    next.control_v = {control_v, pump_a / total_f, relaxing_v * circuit_.cz_f / total_f, tau_s};
    next.cz_v = {cz_v, pump_a / total_f, -relaxing_v * circuit_.cp_f / total_f, tau_s};
  }
}

void pll_loop::plan_from(const state& start) {
  segment next;
  next.start = start;
  next.start.control_v = std::clamp(start.control_v, rail_v(false), rail_v(true));
  next.start.cz_v = std::clamp(start.cz_v, rail_v(false), rail_v(true));
  plan_filter(next, pump_current_a(start));

  const curve& v = next.control_v;
  const double detuning =
      circuit_.vco_noise == 0 ? 1 : 1 + circuit_.vco_noise * random_.gaussian(start.line);
  const double gain = circuit_.vco_gain_hz_per_v * detuning;
  next.frequency_hz = {vco_hz(v.start) * detuning, gain * v.slope, gain * v.transient, v.tau_s};
  const double shift_s = std::abs(gain * v.transient) * v.tau_s / circuit_.min_hz;
  next.straight_after_s =
      shift_s > unseen_shift_s ? v.tau_s * std::log(shift_s / unseen_shift_s) : 0;

  // The segment ends at the divider's next edge, or sooner if the control node meets a rail.
  const double cycles = start.next_feedback - start.phase;
  double length_s = cycles / (circuit_.min_hz * detuning);
  const double rail = rail_v(v.slope > 0);
  const auto past_rail = [&](double elapsed_s) { return (v.at(elapsed_s) - rail) * v.slope > 0; };
  if (past_rail(length_s)) {
    const auto is_narrow = [](double from_s, double to_s) { return to_s - from_s <= negligible_s; };
    length_s = bisect(std::not_fn(past_rail), 0, length_s, is_narrow).second;
    next.ends_at_rail = next.cycles_in(length_s) < cycles;
  }
  next.end_s = start.time_s + length_s;
  if (next.ends_at_rail) {
    next.end_phase = start.phase + next.cycles_in(length_s);
  } else {
    next.end_s = start.time_s + next.time_for(cycles);
    next.end_phase = start.next_feedback;
  }

  const auto recent = [&](const segment& old) { return old.end_s >= start.time_s - look_back_s; };
  plan_.erase(plan_.begin(), std::find_if(plan_.begin(), plan_.end(), recent));
  plan_.push_back(next);
}

void pll_loop::plan_further() {
  const segment& last = plan_.back();
  state then = last.state_after(last.end_s - last.start.time_s);
  then.time_s = last.end_s;
  then.phase = last.end_phase;
  if (last.ends_at_rail) {
    then.control_v = rail_v(last.control_v.slope > 0);
  } else {
    if (!coasting_ && then.phase >= listens_from_phase_) {
      then.detector = std::max(then.detector - 1, -1);
    }
    // Like any reloading counter, the divider takes a new ratio at its terminal count.
    then.last_feedback = then.phase;
    then.last_feedback_s = then.time_s;
    ++then.line;
    then.next_feedback = then.phase + std::max(circuit_.divider, 1U);
  }
  plan_from(then);
}

double pll_loop::time_of(double phase) {
  double time_s = 0;
  times_of(phase, 1, 1, &time_s);
  return time_s;
}

std::size_t pll_loop::times_of(double first_phase, double step, std::size_t most, double* times_s) {
  while (plan_.back().end_phase < first_phase) plan_further();
  auto found = plan_.begin();
  while (found->end_phase < first_phase) ++found;
  const auto count =
      std::min(most, 1 + static_cast<std::size_t>((found->end_phase - first_phase) / step));
  found->times_for(first_phase, step, count, times_s);
  return count;
}

pll_loop::state pll_loop::state_at(double time_s) {
  while (plan_.back().end_s <= time_s) plan_further();
  auto found = plan_.begin();
  while (found->end_s <= time_s) ++found;
  return found->state_after(std::max(time_s - found->start.time_s, 0.0));
}

pll_loop::state pll_loop::cut_at(double time_s) {
  state now = state_at(time_s);
  now.time_s = time_s;
  while (plan_.size() > 1 && plan_.back().start.time_s > time_s) plan_.pop_back();
  plan_.back().end_s = time_s;
  plan_.back().end_phase = now.phase;
  return now;
}

void pll_loop::set_circuit(double time_s, const pll_circuit& circuit) {
  const state now = cut_at(time_s);
  circuit_ = circuit;
  plan_from(now);
}

void pll_loop::set_coast(double time_s, bool coasting) {
  if (coasting == coasting_) return;
  state now = cut_at(time_s);
  coasting_ = coasting;
  now.detector = 0;
  // Assumed: the detector comes back half a line from the divider's edge, so that it never sees
  // one edge of a pair without the other. VSYNC, the usual source of COAST, ends on such a pair.
  const double mid_line = (now.last_feedback + now.next_feedback) / 2;
  listens_from_phase_ =
      now.phase <= mid_line ? mid_line : now.next_feedback + circuit_.divider / 2.0;
  plan_from(now);
}

void pll_loop::discharge(double time_s) {
  state now = cut_at(time_s);
  now.control_v = now.cz_v = -infinity;
  now.detector = 0;
  plan_from(now);
}

bool pll_loop::detector_listens(double time_s) {
  return !coasting_ && phase_at(time_s) >= listens_from_phase_;
}

phase_error pll_loop::reference_edge(double time_s) {
  const bool listens = detector_listens(time_s);
  state now = cut_at(time_s);
  if (listens) now.detector = std::min(now.detector + 1, 1);
  plan_from(now);
  const double lead = now.phase - now.last_feedback;
  const double lag = now.next_feedback - now.phase;
  if (lead < lag) return {lead, time_s - now.last_feedback_s};
  const segment& next = plan_.back();
  const double on_rail_s = (now.next_feedback - next.end_phase) / circuit_.max_hz;
  return {-lag, time_s - next.end_s - on_rail_s};
}

void pll_loop::jump_to_lock(double time_s, double vco_hz) {
  state now = cut_at(time_s);
  now.control_v = now.cz_v =
      mid_band_v + (vco_hz - this->vco_hz(mid_band_v)) / circuit_.vco_gain_hz_per_v;
  now.detector = 0;
  now.phase = now.last_feedback = std::floor(now.phase);
  now.last_feedback_s = time_s;
  now.next_feedback = now.phase + std::max(circuit_.divider, 1U);
  plan_from(now);
}

}  // namespace afesim::tda8752
