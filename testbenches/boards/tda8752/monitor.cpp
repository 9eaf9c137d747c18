#include <algorithm>

#include <fmt/core.h>

#include "afesim/error.hpp"

#include "models/tda8752/evidence.hpp"
#include "stimuli/sources/video_output.hpp"
#include "testbenches/boards/examiners.hpp"
#include "testbenches/boards/monitors.hpp"
#include "testbenches/measure/raster_follower.hpp"

namespace afesim::tda8752 {
namespace {

class monitor : public chip_monitor {
 public:
  monitor(const std::vector<chip*>& chips, const video_timing& mode, const picture& image,
          const monitor_setup& setup)
      : chip_monitor(with_top_code(image, 255), setup.passes),
        chips_(chips),
        setup_(setup),
        played_(setup.played(mode)),
        pace_{1 / mode.line_hz(), setup.passes / mode.frame_hz(), setup.start_s, mode.interlaced,
              settling_lines / mode.line_hz()} {
    if (image.planes != 3 || image.width != mode.h.active || image.height != mode.v.active) {
      throw input_error(fmt::format("the picture must be RGB and {}x{} for the mode {}",
                                    mode.h.active, mode.v.active, mode.name));
    }
    for (chip* each : chips) watch(*each);
  }

  state update() override {
    // The chip's inputs are bound only once the simulation runs.
    if (!lines_) {
      evidence_ = &child_of<evidence>(*chips_[0]);
      lines_ = setup_.tape
                   ? setup_.tape->lines()
                   : lines_on(evidence_->channels[0]->source.wave(), played_.mode, played_.start_s);
      followers_.assign(chips_.size(), {played_.mode, lines_, setup_.stride, setup_.passes});
    }
    if (!lines_->is_even())
      pace_.first_frame_s =
          lines_->frame_start_s(lines_->frame_at(time_.now_s()) / setup_.passes * setup_.passes);
    state now;
    for (std::size_t i = chips_.size(); i-- > 0;) {
      const measurements seen = chips_[i]->measure();
      followers_[i].resume();
      take_words(i, [&](const launched_word& word) {
        const double time_s = static_cast<double>(word.time) * time_.tick_s();
        const std::uint32_t bits = word.is_enabled ? word.bits & 0xffffff : frame_buffer::missing;
        if (setup_.tape)
          return followers_[i].count(pins(), time_s, bits, word.time, [bits] { return bits; });
        followers_[i].take(pins(), time_s, bits, word.time);
      });
      now.register_writes += seen.register_writes;
      now.words += seen.clocks;
      if (!seen.gains_settled) {
        now.lacks = "its gains had not settled";
        gains_moved_s_ = time_.now_s();
      }
      // A chip alone may run on a clock from outside.
      if (i != 0 || (chips_.size() == 1 && chips_[0]->active_settings().cka)) continue;
      if (!seen.locked) now.lacks = "its PLL had not locked";
      now.lock_losses = seen.lock_losses;
      // It takes some lines to tell that a PLL is in lock.
      const double capture_s = time_.seconds(evidence_->lock.capturing_since());
      now.ready_since_s = std::max(capture_s + seen.lock_time_s, gains_moved_s_);
    }
    return now;
  }

  timing pace() const override { return pace_; }

  void examine(inquiry& search) const override {
    tda8752::examine(search, {chips_.begin(), chips_.end()}, setup_.tape ? nullptr : &played_);
  }

  reference judged_by() const override { return setup_.tape ? reference::none : reference::played; }
  bool has_ended() const override { return setup_.tape && setup_.tape->is_ending(time_.now_s()); }
  picture fit_to_look_at(const picture& codes) const override {
    return setup_.fit_to_look_at(codes);
  }

  bool sees_every_column() const override { return chips_.size() * setup_.passes >= setup_.stride; }

 private:
  std::vector<chip*> chips_;
  monitor_setup setup_;
  played_video played_;
  timing pace_;
  std::shared_ptr<const line_times> lines_;
  std::vector<raster_follower> followers_;
  const evidence* evidence_ = nullptr;  // of the first chip
  double gains_moved_s_ = 0;
  timebase time_;
};

}  // namespace

std::unique_ptr<chip_monitor> make_monitor(const std::vector<chip*>& chips,
                                           const video_timing& mode, const picture& image,
                                           const monitor_setup& setup) {
  return std::make_unique<monitor>(chips, mode, image, setup);
}

}  // namespace afesim::tda8752
