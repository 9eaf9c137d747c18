#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "models/core/checker.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/register_file.hpp"

namespace afesim::tda8784 {

/// The three inputs that move with every pixel.
struct pixel_pins {
  bool shp = false, shd = false, clk = false;
};

/// Watches SHP and SHD, at their programmed polarity, against each other and against CLK.
class sample_check {
 public:
  sample_check(const register_file& registers, checker& checks)
      : registers_(registers), checks_(checks) {}

  /// Call it for each change of the pins, and of the settings.
  void watch(ticks now, const pixel_pins& before, const pixel_pins& pins) {
    const bool level = registers_.active().tracks_high;
    if (std::exchange(tracked_high_, level) != level || !registers_.samples_pixels() || now == 0) {
      shp_since_ = shd_since_ = overlap_since_ = latest_shd_ = never;
      return;
    }
    // First, because an SHD that starts with the sampling edge is too late to disturb that sample.
    if (pins.clk != before.clk) watch_clock(now, pins.clk);
    if (pins.shp != before.shp || pins.shd != before.shd) watch_pulses(now, before, pins);
  }

 private:
  static constexpr limit shp_width = sheet.row("shp_width").allowed();
  static constexpr limit shd_width = sheet.row("shd_width").allowed();

  static limit shd_to_clk(const settings& fields) {
    constexpr limit printed = sheet.row("shd_to_clk").allowed();
    limit allowed = printed;
    allowed.min = least_shd_to_clk_s[std::min(fields.cds_cutoff + fields.agc_cutoff, 2U)];
    return allowed;
  }

  void watch_pulses(ticks now, const pixel_pins& before, const pixel_pins& pins) {
    const auto measure = [&](bool level, ticks& since, const limit& width) {
      if (since != never) checks_.check_duration(width, now - since);
      since = level == tracked_high_ ? now : never;
    };
    if (pins.shp != before.shp) measure(pins.shp, shp_since_, shp_width);
    if (pins.shd != before.shd) measure(pins.shd, shd_since_, shd_width);
    if (!registers_.knows_polarities()) return;
    if (shd_since_ == now) latest_shd_ = now;

    const bool both = pins.shp == tracked_high_ && pins.shd == tracked_high_;
    const ticks since = std::exchange(overlap_since_, both ? now : never);
    if (both || since == never || since == now) return;
    checks_.report("shp_shd_overlap", [&] {
      return "SHP and SHD are both " + std::string(tracked_high_ ? "high" : "low") + " for " +
             quantity_text(time_.seconds(now - since), "s") +
             ", so both track; separate them, or check the polarity in CONTROL's D3";
    });
  }

  void watch_clock(ticks now, bool clk) {
    if (clk != registers_.active().samples_on_rise) return;
    if (latest_shd_ == never || latest_shd_ == now) return;
    checks_.check_duration(shd_to_clk(registers_.active()), now - latest_shd_);
  }

  const register_file& registers_;
  checker& checks_;
  timebase time_;
  bool tracked_high_ = false;
  // Each is `never` unless its edge was seen at the present polarity.
  ticks shp_since_ = never;
  ticks shd_since_ = never;
  ticks overlap_since_ = never;
  ticks latest_shd_ = never;
};

}  // namespace afesim::tda8784
