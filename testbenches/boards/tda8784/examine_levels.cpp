// The causes in the clamps, the gain and the black code.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "stimuli/util/text.hpp"
#include "testbenches/boards/tda8784/examiner.hpp"

namespace afesim::tda8784 {

namespace {

/// The captured codes as a straight line of the played ones, where they are not clipped.
struct code_fit {
  double count = 0, played = 0, captured = 0;  // the means
  std::optional<double> slope;                 // none for a flat picture
  double scatter_lsb = 0;
  double least_played = top_code, most_played = 0;
  bool clips_black = false;

  code_fit(const picture& expected, const picture& frame) {
    double xx = 0, xy = 0, yy = 0;
    const std::size_t step = expected.codes.size() > 20000 ? 7 : 1;
    for (std::size_t i = 0; i < expected.codes.size(); i += step) {
      const double x = expected.codes[i], y = frame.codes[i];
      clips_black |= y == 0 && x > 8;
      least_played = std::min(least_played, x);
      most_played = std::max(most_played, x);
      // A real part clips a little below the top code.
      if (y == 0 || y > 0.98 * top_code) continue;
      ++count, played += x, captured += y;
      xx += x * x, xy += x * y, yy += y * y;
    }
    if (count == 0) return;
    played /= count, captured /= count;
    xx = xx / count - played * played, xy = xy / count - played * captured;
    yy = yy / count - captured * captured;
    if (xx > 100) slope = xy / xx;
    scatter_lsb = std::sqrt(std::max(yy - slope.value_or(0) * xy, 0.0));
  }
};

double largest_row_offset_lsb(const picture& expected, const picture& frame) {
  double largest = 0;
  for (unsigned row = 0; row < expected.height; ++row) {
    double sum = 0;
    for (unsigned column = 0; column < expected.width; ++column)
      sum += *frame.pixel(column, row) - *expected.pixel(column, row);
    largest = std::max(largest, std::abs(sum) / expected.width);
  }
  return largest;
}

}  // namespace

bool chip_examiner::examine_clamp_pulses() {
  search_.examines("the clamp pulses");
  const pulse_train clpdm(seen_.clpdm, fields_.clamps_high, since_s_);
  const pulse_train clpadc(seen_.clpadc, fields_.clamps_high, since_s_);
  constexpr double longest_line_pixels = 20000;
  const bool has_seen_lines = search_.expected() != nullptr || clpob_.pulses.size() >= 4 ||
                              clpdm.pulses.size() >= 4 ||
                              (!device_.ind.rests() && seen_.scope.period_s() > 0 &&
                               now_s_ - since_s_ > longest_line_pixels * seen_.scope.period_s());
  if (!has_seen_lines) return false;

  if (clpob_.active_share() > 0.5 && clpob_.pulses.size() > 1) {
    search_
        .add(standing::certain, "clamp_position",
             fmt::format("the clamps are set to close while their pins are {}, which CLPOB is for "
                         "{:.0f} % of the line, so they take the picture for black. Invert their "
                         "polarity.",
                         fields_.clamps_high ? "high" : "low", 100 * clpob_.active_share()),
             clpob_.pulses.back().from_s)
        .cure =
        setting([level = !fields_.clamps_high](settings& fields) { fields.clamps_high = level; });
    return true;
  }
  std::vector<std::string> faults;
  const auto require = [&](const pulse_train& pin, const char* fault) {
    if (pin.is_still(1)) faults.emplace_back(fault);
  };
  require(clpob_,
          "CLPOB never comes, so the sensor's dark level stays in the picture. Pulse it over the "
          "optical black of each line.");
  require(clpdm,
          "CLPDM never comes, so the input's coupling capacitor drifts until the video clips. "
          "Pulse it over the dummy pixels of each line.");
  if (seen_.given.vref == vref_source::capacitor && faults.empty())
    require(clpadc,
            "CLPADC never comes, so nothing charges the capacitor on Vref. Pulse it with CLPOB.");
  if (faults.empty()) return false;
  search_.add(standing::certain, "no_clamp", joined(faults, " "), since_s_);
  return true;
}

bool chip_examiner::examine_black_loop() {
  search_.examines("the optical black");
  std::vector<clamps::black_pulse> pulses;
  for (const clamps::black_pulse& each : seen_.loops.black_pulses()) {
    if (each.time_s > since_s_) pulses.push_back(each);
  }
  // The first ones may have met pixels from before the write.
  if (pulses.size() < 6) return false;
  pulses.erase(pulses.begin(), pulses.begin() + 2);
  const auto latest = [&](auto value_of) {
    record values;
    for (std::size_t i = pulses.size() - 1; i > 0 && values.size() < 15; --i)
      values.push_back(value_of(pulses[i], pulses[i - 1]));
    return median_of(values);
  };
  double least_v = unlimited, most_v = -unlimited, time_s = 0;
  plot graph{"The brightest pixel under each CLPOB", "line", "signal (mV)", {}, {}};
  for (const clamps::black_pulse& each : pulses) {
    if (each.most_v > most_v) time_s = each.time_s;
    least_v = std::min(least_v, each.least_v);
    most_v = std::max(most_v, each.most_v);
    graph.points.add(static_cast<double>(graph.points.x.size()), each.most_v * 1e3);
  }

  const pulse_train clpdm(seen_.clpdm, fields_.clamps_high, since_s_);
  const bool meets_clpdm =
      clpob_.latest([&](std::size_t i) { return clpdm.overlap_s(clpob_.pulses[i]); }) > 0;
  const double spread_lsb = (most_v - least_v) * lsb_per_signal_v();
  const double excess_lsb = (std::max(most_v, -least_v) - max_dark_offset_v) * lsb_per_signal_v();
  if (spread_lsb > 1 || excess_lsb > 1 || (meets_clpdm && search_.captured() != nullptr)) {
    double size_lsb = std::max(spread_lsb, excess_lsb);
    if (const picture* frame = search_.captured()) {
      const double offset_lsb = largest_row_offset_lsb(*search_.expected(), *frame);
      // Over the dummy pixels it sees a flat level, but not the dark one.
      if (meets_clpdm) size_lsb = std::max(size_lsb, offset_lsb);
      size_lsb =
          offset_lsb > search_.corner_lsb() / 2 ? std::min(size_lsb, search_.error_lsb()) : 0;
    }
    const bool is_dark_level = spread_lsb <= 1 && !meets_clpdm && most_v < 2 * max_dark_offset_v;
    suspect& added = search_.add(
        standing::mistake, is_dark_level ? "offset" : "clamp_position",
        is_dark_level
            ? fmt::format("the pixels under CLPOB are {} from the floating level, but the clamp "
                          "takes out at most {}. Lower the sensor's dark level, and check that "
                          "CLPOB is over the optical black.",
                          volts_text(most_v), volts_text(max_dark_offset_v))
            : fmt::format("the pixels under CLPOB give {} to {}, {}. Move CLPOB onto the optical "
                          "black alone, between the dummy pixels and the picture.",
                          volts_text(least_v), volts_text(most_v),
                          meets_clpdm
                              ? "and it overlaps CLPDM, whose dummy pixels have no dark level"
                              : "so they are not all black"),
        time_s, size_lsb);
    added.graph = graph;
    if (search_.would_name(added)) return true;
  }

  const double lag_v = latest(
      [](const auto& pulse, const auto&) { return pulse.before_v - pulse.sum_v / pulse.pixels; });
  const double droop_v =
      latest([](const auto& pulse, const auto& before) { return pulse.before_v - before.after_v; });
  const double size_lsb = std::abs(lag_v) * lsb_per_signal_v();
  black_error_lsb_ = size_lsb;
  if (size_lsb < 0.5 || spread_lsb > size_lsb) return false;
  const bool droops = std::abs(droop_v) > 1e-3 * std::abs(lag_v) ||
                      std::abs(pulses.back().before_v) >= max_dark_offset_v;
  suspect& added = search_.add(
      size_lsb > sound_droop_share * top_code ? standing::mistake : standing::limit,
      droops ? "clamp_droop" : "no_clamp",
      droops
          ? fmt::format("leakage moves the black clamp by {} in each line, and a CLPOB of {} "
                        "takes back only a part, so black stays {} off. At this gain that is {}. "
                        "Widen CLPOB, or lower the gain.",
                        volts_text(std::abs(droop_v)), seconds_text(clpob_.width_s()),
                        volts_text(std::abs(lag_v)), lsb_text(size_lsb))
          : fmt::format("the black clamp is still {} from the dark level. Wait longer, widen "
                        "CLPOB, or use a smaller capacitor on CPCDS.",
                        lsb_text(size_lsb)),
      pulses.back().time_s, size_lsb);
  plot drift{"The black clamp against the dark level", "time (us)", "error (LSB)", {}, {}};
  for (auto each = pulses.end() - 4; each != pulses.end(); ++each) {
    const double from_us = (each->time_s - (pulses.end() - 4)->time_s) * 1e6;
    const double to_us = from_us + clpob_.width_s() * 1e6, dark_v = each->sum_v / each->pixels;
    drift.points.add(from_us, (each->before_v - dark_v) * lsb_per_signal_v());
    drift.points.add(to_us, (each->after_v - dark_v) * lsb_per_signal_v());
    drift.bands.push_back({from_us, to_us, "CLPOB"});
  }
  added.graph = drift;
  return search_.would_name(added);
}

void chip_examiner::examine_gain_and_offset() {
  search_.examines("the gain");
  search_.examines("the black code");
  const code_fit fit(*search_.expected(), *search_.captured());
  const double own_lsb = search_.corner_lsb() + search_.source_lsb() / 4 + black_error_lsb_;
  if (fit.count < 16 || fit.scatter_lsb > 1 + own_lsb) return;
  const bool has_dac = seen_.given.vref != vref_source::vrb;
  const double black = has_dac ? (dacout_v(fields_.clamp) - vrb_v) * lsb_per_v : 0;

  // The gain turns about the black code. One level alone tells only which of the two is likelier.
  const bool is_bright = fit.played > top_code / 2.0 && !fit.clips_black && fit.captured > black;
  const double ratio =
      fit.slope.value_or(is_bright ? (fit.captured - black) / (fit.played - black) : 1);
  if (!(ratio > 0.02)) return;
  const double wanted_black = fit.played - (fit.captured - black) / ratio;
  const double gain_lsb =
      std::min(std::abs(ratio - 1) * (fit.most_played - wanted_black), search_.error_lsb());
  // Droop, and the part's own offset, move black. They hardly change the slope.
  if (const double size_lsb = gain_lsb - (fit.slope ? own_lsb / 4 : own_lsb); size_lsb > 0.5) {
    const double step_db = 20 * std::log10(agc_gain(1) / agc_gain(0));
    const double error_db = 20 * std::log10(ratio);
    const double code = std::round(std::min(fields_.gain, top_gain_code) - error_db / step_db);
    suspect& added =
        search_.add(standing::mistake, "gain",
                    fmt::format("the picture has {:.2f} dB too {} contrast with gain code {}.{}",
                                std::abs(error_db), ratio > 1 ? "much" : "little", fields_.gain,
                                code < 0 || code > top_gain_code
                                    ? " No code makes up for all of that, so change the exposure."
                                    : ""),
                    since_s_, size_lsb);
    added.graph = transfer_plot(search_, 0);
    added.cure = setting([gain = static_cast<unsigned>(std::clamp<double>(code, 0, top_gain_code))](
                             settings& fields) { fields.gain = gain; });
  }
  if (const double size_lsb = std::abs(wanted_black - black) - own_lsb; size_lsb > 0.5) {
    suspect& added = search_.add(
        standing::mistake, "offset",
        fmt::format("black is at code {:.0f}, where {:.0f} is right.{}", black, wanted_black,
                    has_dac ? "" : " Vref is tied to VRB; tie it to DACOUT to move black."),
        since_s_, size_lsb);
    added.graph = transfer_plot(search_, 0);
    const double code =
        fields_.clamp + (wanted_black - black) / ((dacout_v(1) - dacout_v(0)) * lsb_per_v);
    if (!has_dac) return;
    added.cure =
        setting([clamp = static_cast<unsigned>(std::clamp<double>(std::round(code), 0, top_code))](
                    settings& fields) { fields.clamp = clamp; });
  }
}

}  // namespace afesim::tda8784
