#pragma once

#include <memory>
#include <optional>

#include "stimuli/recordings/recording_player.hpp"
#include "testbenches/boards/tlc5733a/plan.hpp"

namespace afesim::tlc5733a {

/// The board's video: a picture, or a recording on AIN, with no colour difference.
class video_feed {
 public:
  explicit video_feed(const plan& wanted)
      : tape_(wanted.recorded.tape), setup_(wanted.monitoring()) {
    if (tape_) {
      player_.emplace("source", tape_);
      grey_.emplace("grey", (wanted.rt_v + wanted.rb_v) / 2);
    } else {
      camera_.emplace("source", wanted.image, wanted.source);
    }
  }

  /// Unless it is a recording.
  const tv_source& camera() const { return *camera_; }
  sc_core::sc_signal<bool>& sync_n() { return camera_ ? camera_->sync_n : player_->sync_n; }

  void feed(chip& device) {
    device.ain(camera_ ? camera_->y : player_->video);
    device.bin(camera_ ? camera_->u : *grey_);
    device.cin(camera_ ? camera_->v : *grey_);
  }
  std::unique_ptr<chip_monitor> monitor(chip& device) const {
    return camera_ ? make_monitor(device, *camera_, setup_) : make_monitor(device, tape_, setup_);
  }

 private:
  std::shared_ptr<recording> tape_;
  monitor_setup setup_;
  std::optional<tv_source> camera_;
  std::optional<recording_player> player_;
  std::optional<sc_core::sc_signal<double>> grey_;
};

}  // namespace afesim::tlc5733a
