#include <fmt/core.h>

#include "afesim/error.hpp"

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
        played_{mode, setup.start_s, setup.stride, setup.edge_s},
        pace_{1 / mode.line_hz(), setup.passes / mode.frame_hz(), setup.start_s, mode.interlaced,
              settling_lines / mode.line_hz()},
        followers_(chips.size(), {mode, setup.start_s, setup.stride, setup.passes}) {
    if (image.planes != 3 || image.width != mode.h.active || image.height != mode.v.active) {
      throw input_error(fmt::format("the picture must be RGB and {}x{} for the mode {}",
                                    mode.h.active, mode.v.active, mode.name));
    }
    for (chip* each : chips) watch(*each);
  }

  state update() override {
    state now;
    for (std::size_t i = chips_.size(); i-- > 0;) {
      const measurements seen = chips_[i]->measure();
      followers_[i].resume();
      take_words(i, [&](const launched_word& word) {
        followers_[i].take(pins(), static_cast<double>(word.time) * time_.tick_s(),
                           word.is_enabled ? word.bits & 0xffffff : frame_buffer::missing,
                           word.time);
      });
      now.register_writes += seen.register_writes;
      now.words += seen.clocks;
      if (!seen.gains_settled) now.lacks = "its gains had not settled";
      // A chip alone may run on a clock from outside.
      if (i != 0 || (chips_.size() == 1 && chips_[0]->active_settings().cka)) continue;
      if (!seen.locked) now.lacks = "its PLL had not locked";
      now.lock_losses = seen.lock_losses;
    }
    return now;
  }

  timing pace() const override { return pace_; }

  void examine(inquiry& search) const override {
    tda8752::examine(search, {chips_.begin(), chips_.end()}, &played_);
  }

  bool sees_every_column() const override { return chips_.size() * setup_.passes >= setup_.stride; }

 private:
  std::vector<chip*> chips_;
  monitor_setup setup_;
  played_video played_;
  timing pace_;
  std::vector<raster_follower> followers_;
  timebase time_;
};

}  // namespace

std::unique_ptr<chip_monitor> make_monitor(const std::vector<chip*>& chips,
                                           const video_timing& mode, const picture& image,
                                           const monitor_setup& setup) {
  return std::make_unique<monitor>(chips, mode, image, setup);
}

}  // namespace afesim::tda8752
