// The causes within one pixel: SHP, SHD and CLK against the sensor's three levels.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "models/core/bisect.hpp"
#include "testbenches/boards/tda8784/examiner.hpp"

namespace afesim::tda8784 {

namespace {

/// One pixel's times. All count from the start of the sensor's reset, if the video shows that.
class pixel_timing {
 public:
  double period_s;
  bool has_levels = false, has_light = false;
  time_span floating, video;

  pixel_timing(const pixel_scope& scope, bool samples_on_rise)
      : period_s(scope.period_s()), scope_(scope), trigger_(scope.clk[samples_on_rise ? 1 : 0]) {
    find_levels();
  }

  double wrapped(double time_s) const {
    return time_s - std::floor(time_s / period_s + 1e-4) * period_s;
  }
  double place_of(ticks edge) const {
    const timebase time;
    return wrapped(time.seconds(edge) - time.seconds(trigger_) - reset_s_);
  }
  /// Its end may lie in the next pixel.
  time_span pulse_of(const pixel_scope::edge_times& pin, bool level) const {
    const double from_s = place_of(pin[level ? 1 : 0]);
    return {from_s, from_s + wrapped(place_of(pin[level ? 0 : 1]) - from_s)};
  }
  double step_s() const { return period_s / points; }

  /// The share of a step that a hold capacitor misses, if a pulse is to take this level. The
  /// level's end is known to half a step, and `is_strict` takes the earlier bound.
  double missed_share(time_span pulse, time_span level, bool is_strict = false) const {
    const double held_s = wrapped(pulse.to_s + hold_delay_s - level.from_s + step_s() / 2);
    if (held_s > level.length_s() + (is_strict ? 0 : step_s())) return 1;
    return std::exp(-std::min(held_s, pulse.length_s()) / track_tau_s);
  }

  const char* level_at(double time_s) const {
    const double at_s = wrapped(time_s);
    return at_s < floating.from_s ? "the reset pulse"
           : at_s < floating.to_s ? "the floating level"
                                  : "the video level";
  }

  plot graph() const {
    plot shown{
        "The pulses over the sensor's mean pixel", "time from the reset (ns)", "IND (V)", {}, {}};
    for (int i = 0; i <= points; ++i) shown.points.add(i * step_s() * 1e9, volts(reset_ + i));
    return shown;
  }
  void shade(plot& shown, time_span pulse, const char* label, bool is_at_fault) const {
    shown.bands.push_back(
        {pulse.from_s * 1e9, std::min(pulse.to_s, period_s) * 1e9, label, is_at_fault});
    if (pulse.to_s > period_s)
      shown.bands.push_back({0, (pulse.to_s - period_s) * 1e9, label, is_at_fault});
  }

 private:
  static constexpr int points = pixel_scope::points;

  double volts(int point) const {
    return scope_.mean_v(static_cast<std::size_t>((point + 2 * points) % points));
  }

  // The reset is the steepest rise. The floating level is taken a third of a pixel after it, and
  // the video level just before it.
  void find_levels() {
    for (int i = 1; i < points; ++i) {
      if (volts(i) - volts(i - 1) > volts(reset_) - volts(reset_ - 1)) reset_ = i;
    }
    if (scope_.sweeps() < 16 || volts(reset_) - volts(reset_ - 1) < 3e-3) return;
    has_levels = true;
    reset_s_ = reset_ * step_s();
    const int in_floating = points * 3 / 10, in_video = points * 9 / 10;
    const double floating_v = volts(reset_ + in_floating);
    const double light_v = floating_v - volts(reset_ + in_video);
    const double feedthrough_v = volts(reset_ + 1) - floating_v;
    has_light = light_v > std::max(3e-3, 0.02 * feedthrough_v);
    const auto level_around = [&](int middle, double before_v, double after_v) {
      const auto is_near = [&](int point, double margin_v) {
        return std::abs(volts(reset_ + point) - volts(reset_ + middle)) < std::max(margin_v, 1e-3);
      };
      int first = middle, end = middle + 1;
      while (first > 0 && is_near(first - 1, before_v)) --first;
      while (end < points && is_near(end, after_v)) ++end;
      return time_span{first * step_s(), end * step_s()};
    };
    floating = level_around(in_floating, std::max(feedthrough_v, light_v / 4) / 4,
                            has_light ? light_v / 3 : unlimited);
    video = has_light ? level_around(in_video, light_v / 3, unlimited) : floating;
  }

  const pixel_scope& scope_;
  ticks trigger_;
  int reset_ = 0;
  double reset_s_ = 0;
};

/// What is left of a step behind the two cut-offs.
double unsettled_share(unsigned cds_code, unsigned agc_code, double time_s) {
  const double one_s = cds_tau_s(cds_code), other_s = agc_tau_s(agc_code) * (1 + 1e-6);
  return (one_s * std::exp(-time_s / one_s) - other_s * std::exp(-time_s / other_s)) /
         (one_s - other_s);
}

double settling_s(unsigned cds_code, unsigned agc_code) {
  return bisect(
             [&](double time_s) {
               return unsettled_share(cds_code, agc_code, time_s) * top_code > 0.5;
             },
             0, 1e-5, 20)
      .second;
}

}  // namespace

bool chip_examiner::examine_pixel() {
  search_.examines("SHP, SHD and CLK");
  const pixel_scope& scope = seen_.scope;
  if (scope.sweeps() < 2 || (device_.ind.rests() && device_.shp.rests() && device_.shd.rests()))
    return false;
  for (const auto& [name, edges] : {std::pair("SHP", scope.shp), {"SHD", scope.shd}}) {
    if (std::min(edges[0], edges[1]) != 0 && time_.seconds(edges[0]) > now_s_ - 40e-3) continue;
    search_.add(standing::certain, "sample_pulses",
                fmt::format("{} has no pulses. SHP must take the floating level of each pixel, and "
                            "SHD its video level.",
                            name),
                since_s_);
    return true;
  }

  const pixel_timing pixel(scope, fields_.samples_on_rise);
  const time_span shp = pixel.pulse_of(scope.shp, fields_.tracks_high);
  const time_span shd = pixel.pulse_of(scope.shd, fields_.tracks_high);
  const double clk_s = pixel.place_of(scope.clk[fields_.samples_on_rise ? 1 : 0]);
  const double time_s = time_.seconds(scope.shd[fields_.tracks_high ? 1 : 0]);
  const auto add = [&](standing kind, const char* id, const std::string& message,
                       double share) -> suspect& {
    suspect& added =
        search_.add(kind, id, message, time_s, std::min(share * top_code, search_.error_lsb()));
    if (!pixel.has_levels) return added;
    const bool blames_pulses = added.id == "sample_pulses";
    plot graph = pixel.graph();
    pixel.shade(graph, shp, "SHP", blames_pulses);
    pixel.shade(graph, shd, "SHD", blames_pulses);
    pixel.shade(graph, {clk_s, clk_s}, "CLK", !blames_pulses);
    added.graph = graph;
    return added;
  };
  // The corner's allowance has nothing for timing, but a part's errors may drown a small slip.
  const auto standing_of = [&](double share) {
    return share * top_code > search_.corner_lsb() / 2 ? standing::mistake : standing::limit;
  };

  if (shp.length_s() + shd.length_s() > 1.1 * pixel.period_s) {
    add(standing::certain, "sample_pulses",
        fmt::format("SHP and SHD are set to track while {}, and so both track at once, for {} and "
                    "{} of a {} pixel. Invert their polarity.",
                    fields_.tracks_high ? "high" : "low", seconds_text(shp.length_s()),
                    seconds_text(shd.length_s()), seconds_text(pixel.period_s)),
        1)
        .cure =
        setting([level = !fields_.tracks_high](settings& fields) { fields.tracks_high = level; });
    return true;
  }
  const double missed = pixel.has_levels
                            ? std::max(pixel.missed_share(shp, pixel.floating, search_.is_wrong()),
                                       pixel.missed_share(shd, pixel.video, search_.is_wrong()))
                            : 0;
  if (missed * top_code > 0.5) {
    const auto window = [&](time_span level) {
      return seconds_text(std::min(level.from_s + min_track_s, level.to_s) - hold_delay_s) +
             " to " + seconds_text(level.to_s - hold_delay_s);
    };
    const bool are_swapped = pixel.has_light && pixel.missed_share(shd, pixel.floating) < 1 &&
                             pixel.missed_share(shp, pixel.video) < 1;
    const suspect& added = add(
        standing_of(missed), "sample_pulses",
        fmt::format("from the sensor's reset, SHP ends at {}, in {}, and SHD at {}, in {}{}. SHP "
                    "must end at {}, and SHD at {}, each after {} or more.",
                    seconds_text(pixel.wrapped(shp.to_s)), pixel.level_at(shp.to_s + hold_delay_s),
                    seconds_text(pixel.wrapped(shd.to_s)), pixel.level_at(shd.to_s + hold_delay_s),
                    are_swapped ? ": the two are swapped" : "", window(pixel.floating),
                    window(pixel.video), seconds_text(min_track_s)),
        missed);
    if (search_.would_name(added)) return true;
  }

  // The AGC's output is of use from when the video level has come through, until the next SHD.
  constexpr double latest_sample_s = sheet.row("t_d(s)").highest();
  const double awaits_s =
      pixel.has_light
          ? std::max(shd.length_s() - pixel.wrapped(shd.to_s - pixel.video.from_s) - hold_delay_s,
                     0.0)
          : 0;
  const double sampling_delay_s =
      figure::sampling_delay.in(seen_.given.corner, seen_.given.errors.sampling_delay_s);
  const auto settles_for_s = [&](double edge_s) {
    return std::max(pixel.wrapped(edge_s + sampling_delay_s - hold_delay_s - shd.from_s) - awaits_s,
                    0.0);
  };
  const auto lead_s = [&](double edge_s) { return pixel.wrapped(shd.from_s - edge_s); };
  const auto share_at = [&](double edge_s, unsigned cds_code, unsigned agc_code) {
    return lead_s(edge_s) < latest_sample_s - 1e-12
               ? 1
               : unsettled_share(cds_code, agc_code, settles_for_s(edge_s));
  };
  if (share_at(clk_s, fields_.cds_cutoff, fields_.agc_cutoff) * top_code <= 0.5) return false;

  const auto earliest_s = [&](unsigned cds_code, unsigned agc_code) {
    return awaits_s + hold_delay_s + settling_s(cds_code, agc_code);
  };
  const double latest_s = pixel.period_s - latest_sample_s;
  const bool is_late = lead_s(clk_s) < latest_sample_s - 1e-12;
  const bool has_room = earliest_s(fields_.cds_cutoff, fields_.agc_cutoff) <= latest_s;
  const auto window = [&] {
    const double from_s =
        has_room ? earliest_s(fields_.cds_cutoff, fields_.agc_cutoff) : earliest_s(0, 0);
    return fmt::format(" {} may sample {} to {} after SHD starts.",
                       has_room ? "It" : "With the fastest cut-offs, it",
                       seconds_text(std::min(from_s, latest_s)), seconds_text(latest_s));
  };
  if (is_late) {
    add(standing::certain, "clk_position",
        fmt::format("CLK samples {} before SHD starts, but the ADC takes its sample up to t_d(s) = "
                    "{} after the edge, when the next pixel is coming through.{}",
                    seconds_text(lead_s(clk_s)), seconds_text(latest_sample_s), window()),
        1);
    if (has_room) return true;
  }
  // A late edge is taken as mended.
  const double edge_s = is_late ? shd.from_s + latest_s : clk_s;
  const double share = share_at(edge_s, fields_.cds_cutoff, fields_.agc_cutoff);
  if (share * top_code <= 0.5) return is_late;
  const bool can_be_quicker =
      fields_.cds_cutoff + fields_.agc_cutoff != 0 && share_at(edge_s, 0, 0) < share / 8;
  if (can_be_quicker || earliest_s(fields_.cds_cutoff, fields_.agc_cutoff) > latest_s + 10e-9) {
    suspect& added = add(
        standing_of(share), "bandwidth",
        fmt::format("cut-off codes {} (CDS) and {} (AGC) need {} to settle, but CLK samples after "
                    "{}, when {} of a step remain. {}",
                    fields_.cds_cutoff, fields_.agc_cutoff,
                    seconds_text(settling_s(fields_.cds_cutoff, fields_.agc_cutoff)),
                    seconds_text(settles_for_s(edge_s)), lsb_text(share * top_code),
                    can_be_quicker ? "Use faster cut-offs." : "Lower the pixel rate."),
        share);
    // The slowest that will do, as they let the least noise through.
    unsigned cds_code = fields_.cds_cutoff, agc_code = fields_.agc_cutoff;
    while (cds_code + agc_code != 0 && share_at(edge_s, cds_code, agc_code) * top_code > 0.4)
      --(agc_code == 0 || (cds_code != 0 && cds_tau_s(cds_code) > agc_tau_s(agc_code)) ? cds_code
                                                                                       : agc_code);
    added.cure = setting([cds_code, agc_code](settings& fields) {
      fields.cds_cutoff = cds_code;
      fields.agc_cutoff = agc_code;
    });
    return is_late || search_.would_name(added);
  }
  return is_late ||
         search_.would_name(
             add(standing_of(share), "clk_position",
                 fmt::format("CLK samples {} after SHD starts, before the pixel has settled.{}",
                             seconds_text(pixel.period_s - lead_s(clk_s)), window()),
                 share));
}

}  // namespace afesim::tda8784
