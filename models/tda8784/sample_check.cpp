#include "models/tda8784/sample_check.hpp"

#include <string>
#include <utility>

#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"

namespace afesim::tda8784 {

namespace {

// Characteristics, CDS.
constexpr limit shp_width{"shp_width", "SHP active time t_CDS", "s", min_track_s};
constexpr limit shd_width{"shd_width", "SHD active time t_CDS", "s", min_track_s};

// Characteristics, total chain: 40 ns with both cut-offs at 40 MHz, where the poles settle in 35
// ns. They take 30 ns with one of them at its fastest, and 23 ns with both.
limit shd_to_clk(const settings& fields) {
  const unsigned steps = fields.cds_cutoff + fields.agc_cutoff;
  const double least_s = steps == 0 ? 25e-9 : (steps == 1 ? 32e-9 : 40e-9);
  return {"shd_to_clk", "time from the start of SHD to CLK's sampling edge t_d", "s", least_s};
}

}  // namespace

sample_check::sample_check(const control& steering, checker& checks)
    : control_(steering), checks_(checks) {}

void sample_check::watch(ticks now, const pixel_pins& before, const pixel_pins& pins) {
  const bool level = control_.active().tracks_high;
  if (std::exchange(tracked_high_, level) != level || !control_.samples_pixels() || now == 0) {
    shp_since_ = shd_since_ = overlap_since_ = latest_shd_ = never;
    return;
  }
  // First, because an SHD that starts with the sampling edge is too late to disturb that sample.
  if (pins.clk != before.clk) watch_clock(now, pins.clk);
  if (pins.shp != before.shp || pins.shd != before.shd) watch_pulses(now, before, pins);
}

void sample_check::watch_pulses(ticks now, const pixel_pins& before, const pixel_pins& pins) {
  const auto measure = [&](bool level, ticks& since, const limit& width) {
    if (since != never) checks_.check_duration(width, now - since);
    since = level == tracked_high_ ? now : never;
  };
  if (pins.shp != before.shp) measure(pins.shp, shp_since_, shp_width);
  if (pins.shd != before.shd) measure(pins.shd, shd_since_, shd_width);
  if (!control_.knows_polarities()) return;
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

void sample_check::watch_clock(ticks now, bool clk) {
  if (clk != control_.active().samples_on_rise) return;
  if (latest_shd_ == never || latest_shd_ == now) return;
  checks_.check_duration(shd_to_clk(control_.active()), now - latest_shd_);
}

}  // namespace afesim::tda8784
