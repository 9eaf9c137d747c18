#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "models/core/checker.hpp"
#include "models/core/quantity_text.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/pixel_pins.hpp"
#include "models/tda8784/pixel_train.hpp"
#include "models/tda8784/register_file.hpp"

namespace afesim::tda8784 {

/// Watches SHP and SHD, at their programmed polarity, against each other and against CLK.
class sample_check {
 public:
  sample_check(const register_file& registers, checker& checks)
      : registers_(registers), checks_(checks) {
    limit allowed = shd_to_clk;
    for (std::size_t i = 0; i < shd_to_clk_.size(); ++i) {
      allowed.min = least_shd_to_clk_s[i];
      shd_to_clk_[i] = in_ticks(allowed);
    }
  }

  /// False if the next edge only starts the checks again.
  bool is_watching() const {
    return tracked_high_ == registers_.active().tracks_high && registers_.samples_pixels();
  }

  /// Call it for each change of the settings, and first for each edge. False if that edge is not to
  /// be watched.
  bool is_ready(ticks now) {
    if (is_watching() && now != 0) return true;
    tracked_high_ = registers_.active().tracks_high;
    shp_since_ = shd_since_ = overlap_since_ = latest_shd_ = never;
    return false;
  }

  /// A sampling edge. Give it first, because an SHD that starts with that edge is too late to
  /// disturb the sample.
  void watch_clock(ticks now) {
    if (latest_shd_ == never || latest_shd_ == now) return;
    check(settling(), now - latest_shd_);
  }

  /// The pixel_pin bits that have moved, of which one at least is a pulse, and their new levels.
  void watch_pulses(ticks now, unsigned moved, unsigned levels) {
    const unsigned active = (tracked_high_ ? levels : ~levels) & pixel_pin::pulses;
    const auto measure = [&](unsigned pin, ticks& since, const duration_limit& width) {
      if ((moved & pin) == 0) return;
      if (since != never) check(width, now - since);
      since = (active & pin) != 0 ? now : never;
    };
    measure(pixel_pin::shp, shp_since_, shp_width_);
    measure(pixel_pin::shd, shd_since_, shd_width_);
    if (!registers_.knows_polarities()) return;
    if (shd_since_ == now) latest_shd_ = now;
    if (active == pixel_pin::pulses) {
      overlap_since_ = now;
    } else if (overlap_since_ != never) {
      end_overlap(now);
    }
  }

  /// True if there is nothing to say of any pixel. Only the last one's edges need then be given.
  bool passes(const pixel_train& train) const {
    using edge = pixel_train::edge;
    return is_watching() && !checks_.has_sampled_inputs() &&
           train.keeps<3>({{{edge::shp_start, edge::shp_end, shp_width_.shortest},
                            {edge::shd_start, edge::shd_end, shd_width_.shortest},
                            {edge::shd_start, edge::sampling_edge, settling().shortest}}});
  }

 private:
  static constexpr limit shp_width = sheet.row("shp_width").allowed();
  static constexpr limit shd_width = sheet.row("shd_width").allowed();
  static constexpr limit shd_to_clk = sheet.row("shd_to_clk").allowed();

  static_assert(shp_width.max == unlimited && shd_width.max == unlimited &&
                shd_to_clk.max == unlimited);

  /// With its minimum in ticks, for a quick first test.
  struct duration_limit {
    ticks shortest = 0;
    limit allowed;
  };

  duration_limit in_ticks(const limit& allowed) const {
    return {time_.nearest(allowed.min), allowed};
  }

  const duration_limit& settling() const {
    const settings& fields = registers_.active();
    return shd_to_clk_[std::min(fields.cds_cutoff + fields.agc_cutoff, 2U)];
  }

  void check(const duration_limit& rule, ticks duration) {
    if (duration < rule.shortest || checks_.has_sampled_inputs())
      checks_.check_duration(rule.allowed, duration);
  }

  [[gnu::noinline]] void end_overlap(ticks now) {
    const ticks since = std::exchange(overlap_since_, never);
    if (since == now) return;
    checks_.report("shp_shd_overlap", [&] {
      return "SHP and SHD are both " + std::string(tracked_high_ ? "high" : "low") + " for " +
             quantity_text(time_.seconds(now - since), "s") +
             ", so both track; separate them, or check the polarity in CONTROL's D3";
    });
  }

  const register_file& registers_;
  checker& checks_;
  timebase time_;
  duration_limit shp_width_ = in_ticks(shp_width), shd_width_ = in_ticks(shd_width);
  std::array<duration_limit, std::size(least_shd_to_clk_s)> shd_to_clk_;
  bool tracked_high_ = false;
  // Each is `never` unless its edge was seen at the present polarity.
  ticks shp_since_ = never;
  ticks shd_since_ = never;
  ticks overlap_since_ = never;
  ticks latest_shd_ = never;
};

}  // namespace afesim::tda8784
