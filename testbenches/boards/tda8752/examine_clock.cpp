// The causes between CKREF and the instants of sampling.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "testbenches/boards/tda8752/examiner.hpp"
#include "testbenches/causes/cabling.hpp"

namespace afesim::tda8752 {

bool chip_examiner::has_clock() {
  search_.examines("the clock");
  const double idle_s = now_s_ - std::max(since_s_, time_.seconds(seen_.engine.last_word_time()));
  if (!fields_.cka || idle_s < 100e-6) return true;
  suspect& added = search_.add(
      standing::certain, "no_clock",
      fmt::format("Cka, which is bit 5 of PHASEA, runs the ADCs on CKEXT, but that has had no edge "
                  "for {}. Give it a clock{}.",
                  seconds_text(idle_s),
                  is_slave_ ? "" : ", or clear Cka to use the PLL: the phase takes only 0 to 31"),
      now_s_ - idle_s);
  if (!is_slave_ && !fields_.ckb) {
    added.cure = setting([with_phase = clock_for(fields_, false)](settings& fields) {
      with_phase();
      fields.cka = false;
    });
  }
  search_.spoil_timing();
  return false;
}

void chip_examiner::examine_clock() {
  const bool is_meant = played_ != nullptr || seen_.registers.pll_was_programmed();
  if (uses_pll() && is_meant && has_seen_enough() && ckref_.is_still(2e-3) &&
      (played_ != nullptr || !sync_.is_still(1e-3))) {
    search_.add(standing::certain, "no_clock",
                played_ != nullptr && video_.has_sync_on_it()
                    ? "CKREF has no edges, so the PLL runs free. The sync is on GIN: slice it "
                      "halfway down its tip, and give that to CKREF."
                    : "CKREF has no edges, so the PLL runs free. Give it the line sync.",
                ckref_.last_edge_s().value_or(0));
    is_clock_far_off_ = true;
    return search_.spoil_timing();
  }
  if (!is_meant || line_s_ == 0) return;
  const bool coasts_wrongly = has_stray_syncs_ =
      uses_pll() && (examine_coast() || examine_odd_line());
  const bool divides_wrongly = examine_divider();
  const bool is_unlocked = uses_pll() && !coasts_wrongly && !is_clock_far_off_ && examine_lock();
  is_clock_far_off_ |= uses_pll() && !seen_.lock.locked();
  if (coasts_wrongly || divides_wrongly || is_unlocked) return;
  examine_phase();
  examine_edge();
}

std::optional<settings> chip_examiner::designed_loop(unsigned divider) const {
  try {
    return calculate_pll(seen_.given.part, 1 / line_s_, divider).fields;
  } catch (const std::invalid_argument&) {
    return {};
  }
}

void chip_examiner::blame_divider(standing kind, unsigned wanted, const std::string& evidence) {
  const double clocks = uses_pll() ? fields_.divider : line_s_ / clock_period_s(seen_.engine);
  const unsigned spelled = decode(device_.registers()).divider;
  const std::optional<settings> loop = uses_pll() ? designed_loop(wanted) : std::nullopt;
  const double slip = wanted - clocks;
  suspect& added = search_.add(
      kind, "divider",
      fmt::format(
          "{} {:.6g} clocks a line, but {} {}, so the samples slip by {:.3g} along each line.{}",
          uses_pll() ? "the PLL makes" : "CKEXT has", clocks, evidence, wanted, std::abs(slip),
          !uses_pll()         ? " Lock it to the line sync, at that ratio."
          : !loop             ? " This part cannot make that clock."
          : spelled == wanted ? " The registers spell that, but only a write to DIVIDER latches it."
                              : fmt::format(" Set the divider to {}.", wanted)),
      now_s_ - line_s_, 255);
  plot graph{
      "Where the samples fall", "clock in the line", "distance from its pixel (pixels)", {}, {}};
  graph.points.add(0, 0);
  graph.points.add(clocks, slip);
  added.graph = graph;
  is_clock_far_off_ = std::abs(slip) > 0.05 * wanted;
  if (search_.would_name(added)) search_.spoil_timing();
  if (!loop) return;

  added.cure = clock_for(*loop, is_clock_far_off_ || loop->vco != fields_.vco);
}

suspect::cure_maker chip_examiner::clock_for(const settings& loop, bool redesigns) {
  // The phase that will then be right follows from the data sheet's delay.
  unsigned phase = fields_.phase_a;
  const auto steps =
      played_ != nullptr ? video_.largest_steps() : std::vector<video_inputs::edge>{};
  if (!steps.empty() && !(fields_.cka && fields_.ckb) && !ckref_.pulses.empty()) {
    const double period_s = line_s_ / loop.divider;
    const double lag_s = ckref_.latest([&](std::size_t i) {
      return video_.since_line_start_s(ckref_.pulses[i].from_s + line_s_ / 4) - line_s_ / 4;
    });
    step_errors errors = errors_on(steps, period_s / played_->stride);
    errors.add_sample(lag_s + clock_buffer_s + period_s * phase / phase_steps);
    sampling_case clock;
    clock.step_s = period_s / phase_steps;
    clock.phase = phase;
    const phase_window good(search_, errors, clock);
    if (good.errors_lsb.at(phase) > good.good_lsb || seen_.registers.writes() == 0)
      phase = good.middle();
  }
  return setting([loop, redesigns, phase](settings& fields) {
    fields.divider = loop.divider;
    if (redesigns) fields.vco = loop.vco, fields.ip = loop.ip, fields.z = loop.z;
    fields.phase_a = phase;
  });
}

bool chip_examiner::examine_divider() {
  search_.examines("the divider");
  const double period_s = uses_pll() ? line_s_ / fields_.divider : clock_period_s(seen_.engine);
  if (!search_.is_off() || !(period_s > 0) || !std::isfinite(period_s)) return false;
  const double clocks = line_s_ / period_s;
  if (played_ != nullptr) {
    const unsigned wanted = played_->mode.h.total() / played_->stride;
    if (std::abs(clocks - wanted) < 0.002) return false;
    // A board may oversample on purpose.
    const bool is_multiple = std::abs(std::remainder(clocks, wanted)) < 0.002 && clocks > wanted;
    blame_divider(
        is_multiple ? standing::last_resort : standing::mistake, wanted,
        played_->stride == 1 ? "the video's pixels number" : "half the video's pixels are");
    return true;
  }
  // The video's edges keep step with the right clock, or with twice one that takes every other
  // pixel.
  const std::vector<video_inputs::edge> edges = video_.busy_edges();
  if (edges.size() < 16 || !uses_pll() || !seen_.lock.locked() ||
      std::max(coherence(edges, period_s), coherence(edges, period_s / 2)) > 0.7) {
    return false;
  }
  for (int step = 2; step < clocks / 5; ++step) {
    const int wanted = static_cast<int>(fields_.divider) + (step % 2 == 0 ? step : -step) / 2;
    if (coherence(edges, line_s_ / wanted) < 0.97) continue;
    blame_divider(standing::mistake, static_cast<unsigned>(wanted),
                  "the video's edges keep step with");
    return true;
  }
  return false;
}

double chip_examiner::sync_jitter_s() const {
  const std::vector<time_span>& pulses = ckref_.pulses;
  const double period_s = ckref_.period_s();
  // The median error of a period is 0.95 of one edge's RMS.
  return ckref_.latest([&](std::size_t i) {
    return std::abs(pulses[i].from_s - pulses[i - 1].from_s - period_s);
  }) / 0.95;
}

bool chip_examiner::offer_designed_loop(suspect& about) const {
  const std::optional<settings> loop = designed_loop(fields_.divider);
  if (!loop || (loop->vco == fields_.vco && loop->ip == fields_.ip && loop->z == fields_.z &&
                !fields_.up && !fields_.down)) {
    return false;
  }
  about.message += fmt::format(" This line rate wants Vco = {}, Ip = {} and R = {}.", loop->vco,
                               quantity_text(pump_currents_ua.at(loop->ip) / 1e6, "A"),
                               quantity_text(filter_resistances_kohm.at(loop->z) * 1e3, "ohm"));
  about.cure = setting([loop = *loop](settings& fields) {
    fields.vco = loop.vco, fields.ip = loop.ip, fields.z = loop.z;
    fields.up = fields.down = false;
  });
  return true;
}

bool chip_examiner::examine_lock() {
  search_.examines("the PLL's lock");
  const double trying_since_s = time_.seconds(seen_.lock.capturing_since());
  const double patience_s = search_.is_wrong() ? 0 : 2 * b_sheet.row("t_cap").highest();
  const bool is_jittery = sync_jitter_s() > 0.05 * line_s_ / fields_.divider;
  const bool keeps_slipping = played_ == nullptr && is_jittery && device_.measure().lock_losses > 1;
  if (!keeps_slipping &&
      (seen_.lock.locked() || now_s_ - trying_since_s < patience_s || ckref_.pulses.empty()))
    return false;
  search_.spoil_timing();
  if (is_jittery) {
    search_.add(standing::certain, "jitter",
                fmt::format("the PLL does not hold lock, as CKREF jitters by {} RMS in a clock of "
                            "{}. Clean the sync.",
                            seconds_text(sync_jitter_s()), seconds_text(line_s_ / fields_.divider)),
                trying_since_s);
    return true;
  }
  suspect& added = search_.add(
      standing::certain, "pll_loop",
      "the PLL has not locked: " + seen_.lock.why_unlocked(timebase::now()) + ".", trying_since_s);
  if (!offer_designed_loop(added)) added.message += " Check Cz and Cp too.";
  return true;
}

step_errors chip_examiner::errors_on(const std::vector<video_inputs::edge>& steps,
                                     double pixel_s) const {
  const amplifier_response& poles = seen_.channels[0]->response();
  return {video_, steps, pixel_s, [&](const waveform& wave, double time_s) {
            const double quick_v = wave.behind_pole(time_s, poles.tau_s);
            if (!poles.has_tail()) return quick_v;
            return quick_v + amplifier_response::tail_share *
                                 (wave.behind_pole(time_s, poles.tail_tau_s) - quick_v);
          }};
}

sampling_case chip_examiner::clock_case(double period_s) {
  sampling_case clock;
  clock.step_s = period_s / phase_steps;
  if (!uses_pll()) return clock;
  clock.phase = fields_.cka ? fields_.phase_b : fields_.phase_a;
  clock.set_phase = [this](unsigned phase) {
    return setting([phase](settings& fields) {
      // On CKEXT, phase A only places CKREFO, which should keep its distance from the clock.
      if (fields.cka) fields.phase_a = (fields.phase_a + phase - fields.phase_b) % phase_steps;
      (fields.cka ? fields.phase_b : fields.phase_a) = phase;
    });
  };
  clock.sync_jitter_s = sync_jitter_s();
  clock.blame_loop = [this](double size_lsb, const std::string& spread) {
    suspect loop;
    loop.id = "pll_loop";
    loop.message = spread + ", as the PLL follows CKREF badly.";
    loop.time_s = now_s_ - line_s_;
    loop.kind = standing::limit;
    loop.size_lsb = size_lsb;
    if (!offer_designed_loop(loop)) return false;
    search_.suspects().push_back(loop);
    return true;
  };
  return clock;
}

void chip_examiner::examine_phase() {
  search_.examines("the sampling phase");
  const double period_s = uses_pll() ? line_s_ / fields_.divider : clock_period_s(seen_.engine);
  if (!search_.is_off() || !(period_s > 0) || !std::isfinite(period_s)) return;
  if (played_ != nullptr) {
    const std::vector<video_inputs::edge> steps = video_.largest_steps();
    if (steps.empty()) return;
    if (played_->runs_free) {
      search_.add(
          standing::last_resort, "jitter",
          "the clock is not in step with the source's pixels, so some samples fall on their edges, "
          "where any jitter or slow settling shows. Sample at a multiple of the pixel rate.",
          steps[0].time_s);
      return;
    }
    step_errors errors = errors_on(steps, 1 / played_->mode.pixel_hz);
    errors.add_samples(seen_.engine, video_, 0, since_s_);
    if (slave_ != nullptr)
      errors.add_samples(child_of<evidence>(*slave_).engine, video_, 0, since_s_);
    sampling_case clock = clock_case(period_s);
    clock.blame_cable = [&](double size_lsb) {
      return examine_echo(search_, video_, steps, size_lsb);
    };
    return examine_sampling(search_, errors, clock);
  }

  const std::vector<video_inputs::edge> edges = video_.busy_edges();
  if (edges.size() < 16 || (uses_pll() && !seen_.lock.locked())) return;
  const double pixel_s = coherence(edges, period_s) > 0.97 ? period_s : period_s / 2;
  if (coherence(edges, pixel_s) <= 0.97) return;
  video_inputs::edge step =
      *std::max_element(edges.begin(), edges.end(),
                        [](const auto& one, const auto& other) { return one.size < other.size; });
  step.size_lsb = step.size * gain_of(step.input) * lsb_per_v;
  step_errors errors = errors_on({step}, pixel_s);
  for (const ticks mark : seen_.engine.marks()) {
    const double after_s = time_.seconds(mark) - step.time_s;
    if (std::abs(after_s) < line_s_) errors.add_sample(after_s);
  }
  examine_sampling(search_, errors, clock_case(period_s));
}

// Logic that counts from CKREFO then starts each line a sync's width late.
void chip_examiner::examine_edge() {
  if (played_ == nullptr || !uses_pll() || ckref_.active_share() <= 0.5) return;
  suspect& added = search_.add(
      standing::last_resort, "sync_polarity",
      fmt::format("with Edge = {}, the PLL locks to the end of the sync pulse, so the picture is "
                  "{} pixels too far left. Invert Edge.",
                  fields_.edge ? 1 : 0, played_->mode.h.sync),
      now_s_ - line_s_);
  added.shift_pixels = -static_cast<int>(played_->mode.h.sync);
  added.cure = setting([edge = !fields_.edge](settings& fields) { fields.edge = edge; });
}

}  // namespace afesim::tda8752
