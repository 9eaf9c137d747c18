#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/tlc5733a/evidence.hpp"
#include "stimuli/sources/video_output.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/causes/clamping.hpp"
#include "testbenches/causes/diagnosis.hpp"
#include "testbenches/causes/sampling.hpp"

namespace afesim::tlc5733a {

namespace {

/// Looks at the chip, from the roots of a fault towards what follows from them.
class chip_examiner {
 public:
  chip_examiner(inquiry& search, const chip& device, const played_video* played)
      : search_(search),
        device_(device),
        seen_(child_of<evidence>(device)),
        state_(device.measure()),
        played_(played),
        since_s_(time_.seconds(seen_.clpen.empty() ? 0 : seen_.clpen.back().time)),
        sync_(seen_.extclp, false, is_internal_ ? since_s_ : now_s_ + 1),
        pulse_(seen_.sync.edges(), true, since_s_),
        video_({&seen_.channels[0].source, &seen_.channels[1].source, &seen_.channels[2].source},
               {"AIN", "BIN", "CIN"}, played, search.expected(), sync_) {
    const auto sync =
        played != nullptr ? video_.sync_at(now_s_ - 2 * video_.line_s()) : std::nullopt;
    for (std::size_t i = 0; sync && i < 3; ++i) blanking_v_[i] = video_.black_in(i, *sync).volts;
    // U and V rest at mid-scale.
    is_rgb_ = sync && blanking_v_[1] - blanking_v_[0] < 0.05;
    for (std::size_t i = 0; i < 3; ++i) blanking_codes_[i] = is_rgb_ ? 0 : clamp_codes[i];
    video_.set_blanking_codes(blanking_codes_);
  }

  void run() {
    search_.set_part(255,
                     corner_error_lsb(seen_.given, played_ != nullptr ? video_.line_s() : 0,
                                      played_ != nullptr && played_->runs_free,
                                      played_ != nullptr ? played_->edge_s : 0),
                     is_rgb_ ? std::vector<std::string>{"R", "G", "B"}
                             : std::vector<std::string>{"Y", "U", "V"});
    if (!is_running() || now_s_ - since_s_ < (is_internal_ ? least_time_s : least_time_s / 4))
      return;
    const bool clamps_anywhere = is_internal_ ? examine_sync() : examine_external_pulse();
    if (played_ != nullptr && !played_->runs_free && !search_.is_timing_spoiled()) examine_clock();
    if (!clamps_anywhere) examine_clamp();
    if (played_ != nullptr && search_.is_off()) examine_levels();
  }

 private:
  /// Sixteen lines. Less shows nothing yet.
  static constexpr double least_time_s = 1e-3;

  double lsb_per_v(std::size_t i) const {
    return 256 / std::max(seen_.channels[i].rt.read() - seen_.channels[i].rb.read(), 1e-3);
  }

  bool is_running() {
    search_.examines("the clock");
    const double idle_s = now_s_ - time_.seconds(seen_.engine.last_word_time());
    const bool has_video =
        played_ != nullptr || sync_.pulses.size() > 8 || pulse_.pulses.size() > 8;
    if (idle_s > least_time_s) {
      // A board may stop the clock on purpose.
      if (has_video && (state_.clocks == 0 || played_ != nullptr)) {
        search_.add(
            standing::certain, "no_clock",
            fmt::format("CLK has had no edge for {}. Give it a clock.", seconds_text(idle_s)),
            now_s_ - idle_s);
        search_.spoil_timing();
      }
      return false;
    }
    if (played_ == nullptr || !search_.is_wrong() || !seen_.engine.has_disabled_outputs() ||
        search_.error_lsb() < 255) {
      return true;
    }
    search_.add(standing::certain, "disabled",
                "one of the three OE pins is high, so its bus floats. Take it low.", now_s_);
    search_.spoil_timing();
    return false;
  }

  /// True if the counter does not follow the sync, so that its pulses fall anywhere.
  bool examine_sync() {
    search_.examines("the sync");
    if (sync_.is_still(40e-3)) {
      search_.add(standing::certain, "no_clamp",
                  "CLPEN is high, so the clamp pulse is made from the sync on EXTCLP, but that has "
                  "no edges. Give it composite sync, or take CLPEN low.",
                  since_s_);
      return true;
    }
    if (sync_.pulses.size() < 32) return false;
    if (sync_.active_share() > 0.5) {
      search_.add(standing::certain, "sync_polarity",
                  fmt::format("EXTCLP is low for {:.0f} % of the line, but the sync must be active "
                              "low. Invert it.",
                              100 * sync_.active_share()),
                  sync_.pulses.back().from_s);
      return true;
    }
    const double period_s = clock_period_s(seen_.engine);
    if (state_.locked || state_.lock_losses == 0 || period_s == 0) return false;
    const bool is_pal = (device_.straps() & strap::nt_pal) != 0;
    const sync_intervals &own = is_pal ? pal_intervals : ntsc_intervals,
                         &other = is_pal ? ntsc_intervals : pal_intervals;
    const double line_s = sync_.period_s(), clocks = line_s / period_s;
    if (std::abs(clocks - own.line()) < 1) return false;
    const auto distance_s = [&](bool pal) {
      return std::abs(line_s - 1 / tv_timing(pal ? tv_standard::pal : tv_standard::ntsc).line_hz());
    };
    const std::string facts = fmt::format(
        "a line lasts {} and {:.0f} clocks, but with NT_PAL {} the counter expects {}'s "
        "{}, so its clamp pulse wanders over the picture.",
        quantity_text(line_s, "s", 4), clocks, is_pal ? "high" : "low", is_pal ? "PAL" : "NTSC",
        own.line());
    const bool fits_other = std::abs(clocks - other.line()) < other.window;
    if (fits_other || distance_s(!is_pal) < distance_s(is_pal) / 4) {
      search_
          .add(
              standing::certain, "tv_standard",
              fmt::format(
                  "{} This is {}: take NT_PAL {}{}.", facts, is_pal ? "NTSC" : "PAL",
                  is_pal ? "low" : "high",
                  fits_other ? "" : ", and give CLK " + quantity_text(other.line() / line_s, "Hz")),
              sync_.pulses.back().from_s)
          .graph = wandering_plot();
    } else {
      search_
          .add(standing::certain, "divider",
               fmt::format("{} Give CLK {}.", facts, quantity_text(own.line() / line_s, "Hz")),
               sync_.pulses.back().from_s)
          .graph = wandering_plot();
    }
    if (!fits_other) search_.spoil_timing();
    return true;
  }

  plot wandering_plot() const {
    plot graph{"Where the clamp pulse starts", "pulse", "time after the sync's start (us)", {}, {}};
    const std::size_t count = std::min<std::size_t>(pulse_.pulses.size(), 100);
    for (std::size_t i = 0; i < count; ++i) {
      const double time_s = pulse_.pulses[pulse_.pulses.size() - count + i].from_s;
      if (const auto sync = sync_.pulse_before(time_s))
        graph.points.add(static_cast<double>(i), (time_s - sync->from_s) * 1e6);
    }
    return graph;
  }

  bool examine_external_pulse() {
    if (pulse_.active_share() <= 0.5) return false;
    search_.add(
        standing::certain, "clamp_position",
        fmt::format("with CLPEN low, EXTCLP is the clamp pulse, and it is high for {:.0f} % "
                    "of the time, so the clamp takes the picture for black. Take it high "
                    "only in the back porch; for composite sync, take CLPEN high.",
                    100 * pulse_.active_share()),
        since_s_);
    return true;
  }

  void examine_clock() {
    search_.examines("the sampling phase");
    const double period_s = clock_period_s(seen_.engine);
    if (!search_.is_off() || period_s == 0) return;
    const video_timing& mode = played_->mode;
    const std::vector<video_inputs::edge> steps = video_.largest_steps();
    if (steps.empty()) return;
    const double clocks = video_.line_s() / period_s;
    if (const double slip = std::abs(clocks - mode.h.total()) * mode.v.total(); slip > 0.3) {
      const suspect& added = search_.add(
          standing::mistake, "divider",
          fmt::format("CLK has {:.7g} periods in a line of {} pixels, so the samples slip across "
                      "the pixels. Lock it to the sync, at {}.",
                      clocks, mode.h.total(), quantity_text(mode.pixel_hz, "Hz")),
          now_s_ - video_.line_s(),
          search_.is_wrong()
              ? std::min(steps[0].size_lsb * std::max(slip, 1.0), search_.error_lsb())
              : 0);
      if (search_.would_name(added)) search_.spoil_timing();
      return;
    }
    step_errors errors(video_, steps, 1 / mode.pixel_hz, [](const waveform& wave, double time_s) {
      return wave.behind_pole(time_s, input_tau_s);
    });
    errors.add_samples(seen_.engine, video_, sampling_delay_s, since_s_);
    sampling_case clock;
    clock.step_s = period_s / sampling_steps;
    examine_sampling(search_, errors, clock);
  }

  void examine_clamp() {
    if (pulse_.pulses.size() < 2) return;
    const clamp_loop& loop = seen_.channels[0].feedback.loop();
    const clamp_case clamps{pulse_,
                            is_internal_ ? "the clamp pulse" : "EXTCLP",
                            "the sync",
                            {lsb_per_v(0), lsb_per_v(1), lsb_per_v(2)},
                            [&](double gap_v, double time_s) {
                              const double most_v = loop.slew_v_per_s() * time_s;
                              return std::clamp(gap_v, -most_v, most_v);
                            },
                            0,
                            loop.leak_v_per_s(),
                            false,
                            is_internal_
                                ? "The chip places that pulse by its own count, which a short back "
                                  "porch or a jump of the sync, such as a tape's head switch, "
                                  "defeats. Steady the sync, or clamp with an external pulse."
                                : ""};
    examine_droop(search_, clamps);
    if (played_ == nullptr && !is_internal_) return examine_video_under_pulse();
    examine_clamp_position(search_, video_, clamps);
    if (state_.clamps_settled || played_ == nullptr) return;
    search_.add(
        standing::last_resort, "no_clamp",
        fmt::format("the clamps have not settled. Their pumps move {:.2g} LSB in a clock, "
                    "and {:.3g} in a pulse: they hunt above about 0.2 in a clock, and crawl "
                    "below 1 in a pulse. Change their RC.",
                    loop.slew_v_per_s() * clock_period_s(seen_.engine) * lsb_per_v(0),
                    loop.slew_v_per_s() * pulse_.width_s() * lsb_per_v(0)),
        pulse_.pulses.back().from_s);
  }

  // With neither a sync nor the picture, only video that moves under the pulse gives it away.
  void examine_video_under_pulse() {
    const double swing_lsb = pulse_.latest([&](std::size_t i) {
      const time_span pulse = pulse_.pulses[i];
      constexpr int points = 32;  // for each half, which evens out a colour burst
      double difference_v = 0;
      for (int point = 0; point < 2 * points; ++point) {
        difference_v +=
            (point < points ? -1.0 : 1.0) / points *
            video_.volts_at(0, pulse.from_s + pulse.length_s() * (point + 0.5) / (2 * points));
      }
      return std::abs(difference_v) * lsb_per_v(0);
    });
    search_.add(standing::mistake, "clamp_position",
                fmt::format("AIN moves by {} while EXTCLP is high, so the pulse is not over a flat "
                            "black. Move it into the back porch.",
                            lsb_text(swing_lsb)),
                pulse_.pulses.back().from_s, swing_lsb);
  }

  void examine_levels() {
    search_.examines("the references");
    search_.examines("the black level");
    const bool is_clamped = !pulse_.pulses.empty() || pulse_.is_active();
    suspect gain, black;
    gain.size_lsb = black.size_lsb = 0.5;
    for (std::size_t i = 0; i < 3; ++i) {
      const double blank = blanking_codes_[i], span_v = 256 / lsb_per_v(i);
      const double swing_v = 256 * video_.volts_per_code(i).value_or(span_v / 256);
      // Without a clamp, it is code 0 that stays in its place.
      const double pivot = is_clamped ? blank : 0, ratio = swing_v / span_v;
      const double gain_lsb =
          video_.error_lsb(i, [=](double code) { return pivot + (code - pivot) * ratio; });
      if (gain_lsb > gain.size_lsb) {
        gain.size_lsb = gain_lsb;
        gain.id = std::abs(span_v - min_reference_span_v) > std::abs(swing_v - min_reference_span_v)
                      ? "reference"
                      : "gain";
        gain.message = fmt::format(
            "256 codes of the video on {} span {}, but RT is {} above RB. "
            "Make the two the same.",
            video_.name(i), volts_text(swing_v), volts_text(span_v));
        gain.graph = transfer_plot(search_, i);
      }
      const double level =
          is_clamped
              ? clamp_codes[i]
              : (blanking_v_[i] - seen_.channels[i].rb.read()) * lsb_per_v(i) + blank * (1 - ratio);
      const double black_lsb =
          video_.error_lsb(i, [=](double code) { return code + level - blank; });
      if (black_lsb <= black.size_lsb || (!is_clamped && is_internal_)) continue;
      black.size_lsb = black_lsb;
      black.id = is_clamped || is_rgb_ ? "offset" : "no_clamp";
      black.message = is_clamped
                          ? fmt::format(
                                "the clamp takes the black of {} to code {}, as for YUV. RGB "
                                "needs CLPEN and EXTCLP low, and black at RB.",
                                video_.name(i), level)
                          : fmt::format(
                                "no clamp pulse comes, and the blanking of {} is at code {:.0f}, "
                                "where {} is right. {}",
                                video_.name(i), level, blank,
                                is_rgb_ ? "Bias black to RB."
                                        : "Take CLPEN high, with composite sync on EXTCLP.");
      black.graph = transfer_plot(search_, i);
    }
    for (suspect* each : {&gain, &black}) {
      each->kind = standing::mistake;
      each->time_s = now_s_ - video_.line_s();
      if (!each->id.empty()) search_.suspects().push_back(*each);
    }
  }

  inquiry& search_;
  const chip& device_;
  const evidence& seen_;
  measurements state_;
  const played_video* played_;
  timebase time_;
  double now_s_ = time_.now_s(), since_s_;  // since CLPEN last moved
  bool is_internal_ = (device_.straps() & strap::clpen) != 0, is_rgb_ = false;
  pulse_train sync_, pulse_;
  video_inputs video_;
  std::array<double, 3> blanking_v_{};
  std::array<unsigned, 3> blanking_codes_{};
};

}  // namespace

void examine(inquiry& search, const chip& device, const tv_source* source, bool runs_free) {
  if (source == nullptr) return chip_examiner(search, device, nullptr).run();
  played_video played{output_of(source->y).lines->timing(), source->frame_start_s(0)};
  played.codes = &source->codes();
  played.runs_free = runs_free;
  played.edge_s = output_of(source->y).edge_s;
  chip_examiner(search, device, &played).run();
}

double corner_error_lsb(const parameters& given, double line_s, bool runs_free, double edge_s) {
  const auto size = [&](const error_figure& each) { return std::abs(each.in(given.corner)); };
  const double droop_v = std::min(size(figure::clamp_leakage) / given.clamp_capacitor_f * line_s,
                                  sound_droop_share * min_reference_span_v);
  const double late_s =
      size(figure::level_delay) / 2 + sample_noise::largest * size(figure::aperture_jitter);
  const double steepest_per_s =
      edge_s > 0 ? -std::expm1(-edge_s / input_tau_s) / edge_s : 1 / input_tau_s;
  return (runs_free ? 255 * late_s * steepest_per_s : 0) +
         (size(figure::zero_scale) + size(figure::full_scale) + droop_v) * 256 /
             min_reference_span_v +
         size(figure::inl) + size(figure::clamp_error) +
         sample_noise::largest * size(figure::noise);
}

}  // namespace afesim::tlc5733a

namespace afesim {

std::vector<cause> find_causes(const tlc5733a::chip& adc) {
  return causes_of([&](inquiry& search) { tlc5733a::examine(search, adc); });
}

std::vector<cause> find_causes(const tlc5733a::chip& adc, const tv_source& source,
                               const scoreboard& frame, unsigned tolerance_lsb) {
  require_shape(frame.expected(), source.codes().width, source.codes().height, 3);
  return causes_of([&](inquiry& search) { tlc5733a::examine(search, adc, &source); }, &frame,
                   tolerance_lsb);
}

}  // namespace afesim
