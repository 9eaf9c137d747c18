// The causes in the gain and clamp loops.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "testbenches/boards/tda8752/examiner.hpp"
#include "testbenches/causes/cabling.hpp"
#include "testbenches/causes/clamping.hpp"

namespace afesim::tda8752 {

namespace {

constexpr double nominal_vref_v = 2.5;
constexpr unsigned zero_offset_code = channel_settings{}.offset;

/// The codes for each channel's swing, where it has one and the chip can take it.
struct gain_choice {
  std::array<std::optional<channel_settings>, 3> codes;
  std::string refusal;

  gain_choice(const std::array<double, 3>& swings_v, double vref_v) {
    for (std::size_t i = 0; i < codes.size(); ++i) {
      try {
        if (swings_v[i] > 0) codes[i] = calculate_gain(swings_v[i], vref_v);
      } catch (const std::invalid_argument& fault) {
        refusal = fmt::format(" But {}, so scale the video.", fault.what());
      }
    }
  }

  void operator()(settings& fields) const {
    for (std::size_t i = 0; i < codes.size(); ++i) {
      if (const auto& chosen = codes[i])
        fields.channels[i] = {fields.channels[i].offset, chosen->coarse, chosen->fine};
    }
  }
};

}  // namespace

void chip_examiner::examine_calibration() {
  if (!has_seen_enough() || (!has_video() && clp_.pulses.empty() && hsync_.pulses.empty())) return;
  search_.examines("HSYNC");
  if (hsync_.active_share() > 0.5 && !hsync_.pulses.empty()) {
    suspect& added = search_.add(
        standing::certain, "sync_polarity",
        fmt::format("with H level = {}, HSYNC is active while {}, which it is for {:.0f} % of the "
                    "line. All that time the outputs show the calibration level in place of the "
                    "video. Invert H level, or HSYNC.",
                    fields_.h_level ? 1 : 0, fields_.h_level ? "low" : "high",
                    100 * hsync_.active_share()),
        now_s_ - line_s_);
    // A driver that has one of the two polarities wrong mostly has both.
    const bool edge = fields_.edge != (ckref_.active_share() > 0.5 && uses_pll());
    added.cure = setting([level = !fields_.h_level, edge](settings& fields) {
      fields.h_level = level;
      fields.edge = edge;
    });
    if (const auto sync = video_.sync_at(now_s_ - video_.line_s() * 0.99)) {
      const time_span shown{sync->from_s - line_s_, sync->from_s + sync->length_s() / 2};
      added.graph = video_.line_plot(1, *sync, shown, "When the chip calibrates");
      hsync_.shade(*added.graph, shown, sync->to_s, "HSYNC counts as active", true);
    }
    return;
  }
  if (line_s_ == 0 && clp_.pulses.empty()) return;  // there is no video yet
  // Both come from the one separator.
  if (played_ != nullptr && video_.has_sync_on_it() && hsync_.pulses.empty() &&
      ckref_.pulses.empty())
    return;

  constexpr double least_width_s = 100e-9;  // assumed
  const double width_s = hsync_.width_s();
  if (hsync_.pulses.empty() || (width_s > 0 && width_s < least_width_s)) {
    search_.add(
        standing::certain, "no_calibration",
        fmt::format("HSYNC {}, but the chip calibrates its gains during that pulse, and shows the "
                    "video only between two. Give it the video's sync, for a microsecond or more.",
                    hsync_.pulses.empty() ? "never comes" : "lasts only " + seconds_text(width_s)),
        since_s_);
    return;
  }
  for (const channel* each : seen_.channels) {
    const gain_loop& loop = each->amplifier.loop();
    if (played_ == nullptr || loop.arrival_s() < video_.known_since_s()) continue;
    const double size_lsb = 255 * std::abs(loop.gain_at(now_s_) / loop.target() - 1);
    search_.add(
        size_lsb > 1 ? standing::limit : standing::last_resort, "no_calibration",
        fmt::format("the gains were still on their way in this frame, as they move only in "
                    "the {} of HSYNC in each line. Wait longer, widen HSYNC, or use smaller "
                    "gain capacitors.",
                    seconds_text(width_s)),
        now_s_, std::max(size_lsb, search_.error_lsb() / 2));
    return;
  }
}

void chip_examiner::examine_clamp() {
  const bool has_lines = !sync_.pulses.empty() || played_ != nullptr;
  if (!has_seen_enough() || !has_lines || (!has_video() && hsync_.pulses.empty())) return;
  search_.examines("CLP");
  // Logic may hold CLP back until the clock is right, and through the vertical blanking.
  if (clp_.is_still(256 * line_s_) && !clp_.is_active()) {
    if (is_clock_far_off_ && search_.is_timing_spoiled()) return;
    search_.add(standing::certain, "no_clamp",
                fmt::format("CLP never comes, so nothing sets the black level. Take it high for {} "
                            "to {} in each back porch.",
                            seconds_text(min_clamp_pulse_s), seconds_text(max_clamp_pulse_s)),
                since_s_);
    return;
  }
  if (clp_.active_share() > 0.5) {
    search_.add(standing::certain, "clamp_position",
                fmt::format("CLP is high for {:.0f} % of the line, so the clamp takes the picture "
                            "for black. It is active high, and belongs in the back porch.",
                            100 * clp_.active_share()),
                now_s_ - line_s_);
    return;
  }
  // A pulse that is counted in pixel clocks goes wrong with them.
  if (is_clock_far_off_ || clp_.pulses.size() < 2) return;

  const clamp_loop& loop = seen_.channels[0]->black_clamp.loop();
  const clamp_case clamps{
      clp_,
      "CLP",
      "HSYNC",
      {gain_of(0) * lsb_per_v, gain_of(1) * lsb_per_v, gain_of(2) * lsb_per_v},
      [&](double gap_v, double time_s) { return -gap_v * std::expm1(-time_s / loop.tau_s()); },
      min_clamp_pulse_s,
      loop.leak_v_per_s(),
      has_stray_syncs_};
  examine_droop(search_, clamps);
  if (examine_clamp_position(search_, video_, clamps) || hsync_.active_share() > 0.5) return;

  const double inside_s =
      clp_.latest([&](std::size_t i) { return hsync_.overlap_s(clp_.pulses[i]); });
  if (inside_s < 50e-9 || clp_.width_s() - inside_s > min_clamp_pulse_s - 50e-9) return;
  const time_span pulse = clp_.pulses.back();
  const std::optional<time_span> sync = video_.sync_at(pulse.to_s);
  suspect& added = search_.add(
      standing::certain, "clamp_position",
      fmt::format(
          "CLP lies inside HSYNC for {} of its {}. The amplifiers then take the reference in "
          "place of the video, and the data sheet has the clamp follow that. {}",
          seconds_text(inside_s), seconds_text(clp_.width_s()),
          sync && played_ != nullptr
              ? clamp_window(video_, clamps, video_.picture_start_s(1, *sync) - sync->to_s)
              : "Start CLP after HSYNC ends, in the back porch."),
      pulse.from_s);
  if (sync) added.graph = clamp_plot(video_, clamps, 1, *sync, pulse);
}

bool chip_examiner::examine_reference() {
  search_.examines("VREF");
  const double vref_v = device_.vref.read();
  const double ratio = vref_v / nominal_vref_v;
  if (std::abs(ratio - 1) < 0.15 || now_s_ == 0) return false;
  // The gain codes may make up for it. With a picture, examine_gain_and_offset() says if they do.
  if (played_ != nullptr && (!search_.is_wrong() || (ratio > 0.5 && ratio < 1.6))) return false;
  if (played_ == nullptr && std::abs(video_.peak_v(1) * gain_of(1) * lsb_per_v - 255) < 16)
    return false;
  search_.add(standing::certain, "reference",
              fmt::format("VREF is {}, but the gains calibrate themselves against it. Give it {}.",
                          volts_text(vref_v), volts_text(nominal_vref_v)),
              now_s_);
  return true;
}

void chip_examiner::examine_gain_and_offset() {
  search_.examines("the gain");
  search_.examines("the offset");
  if (!search_.is_off()) return;
  examine_noise(search_, video_, gain_of(1) * lsb_per_v);
  const double vref_v = device_.vref.read();
  std::array<double, 3> swings_v{}, gain_errors_lsb{}, offset_errors_lsb{};
  std::array<bool, 3> is_offset{};
  const auto ratio_of = [&](std::size_t i, double gain) {
    return gain * swings_v[i] * lsb_per_v / 255;
  };
  for (std::size_t i = 0; i < 3; ++i) {
    const channel_settings& codes = fields_.channels[i];
    const double blank = video_.blanking_code(i), black_lsb = clamp_level_lsb(codes.offset) - blank;
    is_offset[i] = std::abs(black_lsb) > 0.5;
    offset_errors_lsb[i] = video_.error_lsb(i, [=](double code) { return code + black_lsb; });
    swings_v[i] = 255 * video_.volts_per_code(i).value_or(0);
    if (swings_v[i] <= 0) continue;
    // A driver may have trimmed the codes for this part, and the part's own error is no mistake.
    const double ratios[] = {ratio_of(i, programmed_gain(codes, vref_v)), ratio_of(i, gain_of(i))};
    const double ratio = std::abs(ratios[0] - 1) < std::abs(ratios[1] - 1) ? ratios[0] : ratios[1];
    gain_errors_lsb[i] =
        video_.error_lsb(i, [=](double code) { return blank + (code - blank) * ratio; });
  }
  const auto worst_of = [](const std::array<double, 3>& errors) {
    return static_cast<std::size_t>(std::max_element(errors.begin(), errors.end()) -
                                    errors.begin());
  };

  if (const std::size_t i = worst_of(gain_errors_lsb); gain_errors_lsb[i] > 0.5) {
    const channel_settings& codes = fields_.channels[i];
    const double white = 255 * ratio_of(i, programmed_gain(codes, vref_v));
    const double nominal_white = 255 * ratio_of(i, programmed_gain(codes, nominal_vref_v));
    const bool is_vref = std::abs(nominal_white - 255) < std::abs(white - 255) / 4;
    const gain_choice choice(swings_v, vref_v);
    suspect& added = search_.add(
        standing::mistake, is_vref ? "reference" : "gain",
        is_vref ? fmt::format("VREF is {}, but the gain codes are for {}, so white comes to code "
                              "{:.0f}. Mend VREF, or change the codes.{}",
                              volts_text(vref_v), volts_text(nominal_vref_v), white, choice.refusal)
                : fmt::format("white is {} above black on {}, and coarse gain {} with fine gain {} "
                              "takes that to code {:.0f}, where 255 is right.{}",
                              volts_text(swings_v[i]), video_.name(i), codes.coarse, codes.fine,
                              white, choice.refusal),
        since_s_, gain_errors_lsb[i]);
    added.graph = transfer_plot(search_, i);
    added.cure = setting(choice);
  }
  if (const std::size_t i = worst_of(offset_errors_lsb); offset_errors_lsb[i] > 0.5) {
    const unsigned code = fields_.channels[i].offset;
    std::array<unsigned, 3> wanted{};
    for (std::size_t each = 0; each < 3; ++each)
      wanted[each] = offset_code_for(video_.blanking_code(each));
    const bool is_reached = wanted[i] < 256 || data_of(seen_.given.part).has_b_register_bits;
    suspect& added = search_.add(
        standing::mistake, "offset",
        fmt::format("offset code {} clamps the black of {} to {:g}, where {} is right. {}", code,
                    video_.name(i), clamp_level_lsb(code), video_.blanking_code(i),
                    is_reached ? fmt::format("That is offset code {}.", wanted[i])
                               : "Only the TDA8752B can clamp at mid-scale."),
        since_s_, offset_errors_lsb[i]);
    added.graph = transfer_plot(search_, i);
    if (!is_reached) return;
    added.cure = setting([is_offset, wanted](settings& fields) {
      for (std::size_t each = 0; each < 3; ++each) {
        if (is_offset[each]) fields.channels[each].offset = wanted[each];
      }
    });
  }
}

// Without the picture, a level is known to be wrong only if the ADC cuts it off.
void chip_examiner::examine_clipping() {
  if (!has_seen_enough() || !has_video() || sync_.pulses.empty()) return;
  std::array<double, 3> swings_v{};
  double top_code = 0, least_black = 0;
  std::size_t brightest = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    const double black = clamp_level_lsb(fields_.channels[i].offset);
    least_black = std::min(least_black, black);
    if (black > 64) continue;  // a colour difference
    swings_v[i] = video_.peak_v(i);
    const double peak = swings_v[i] * gain_of(i) * lsb_per_v;
    if (peak <= 255) swings_v[i] = 0;
    if (peak > top_code) top_code = peak, brightest = i;
  }
  if (top_code > 256) {
    const gain_choice choice(swings_v, device_.vref.read());
    search_
        .add(standing::mistake, "gain",
             fmt::format("{} rises {} above black, and the gain takes that to code {:.0f}, so the "
                         "ADC clips it at 255.{}",
                         video_.name(brightest), volts_text(swings_v[brightest]), top_code,
                         choice.refusal),
             now_s_ - line_s_, top_code - 255)
        .cure = setting(choice);
  }
  if (least_black < 0) {
    search_
        .add(
            standing::mistake, "offset",
            fmt::format("black is clamped to {:g}, so the ADC clips the dark greys. Offset code {} "
                        "puts it at 0.",
                        least_black, zero_offset_code),
            since_s_, -least_black)
        .cure = setting([](settings& fields) {
      for (channel_settings& each : fields.channels)
        each.offset = std::max(each.offset, zero_offset_code);
    });
  }
}

}  // namespace afesim::tda8752
