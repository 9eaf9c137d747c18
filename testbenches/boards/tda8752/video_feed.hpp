#pragma once

#include <memory>
#include <optional>

#include "stimuli/recordings/recording_player.hpp"
#include "stimuli/sources/video_output.hpp"
#include "testbenches/boards/tda8752/plan.hpp"

namespace afesim::tda8752 {

/// The board's video: a picture, or a recording on all three inputs.
class video_feed {
 public:
  video_feed(const plan& wanted, const picture& first_picture) : tape_(wanted.recorded.tape) {
    if (tape_) {
      player_.emplace("source", tape_);
    } else {
      card_.emplace("source", wanted.stages.front().played, first_picture, wanted.source);
    }
  }

  /// Unless it is a recording.
  rgb_source& card() { return *card_; }
  sc_core::sc_signal<bool>& hsync() { return card_ ? card_->hsync : player_->sync_n; }
  sc_core::sc_signal<bool>& vsync() { return card_ ? card_->vsync : player_->vsync_n; }
  /// Of the latest picture.
  std::shared_ptr<const line_times> lines() const {
    return card_ ? output_of(card_->green).lines : tape_->lines();
  }

  void feed(chip& device) {
    device.rin(card_ ? card_->red : player_->video);
    device.gin(card_ ? card_->green : player_->video);
    device.bin(card_ ? card_->blue : player_->video);
  }

 private:
  std::shared_ptr<recording> tape_;
  std::optional<rgb_source> card_;
  std::optional<recording_player> player_;
};

}  // namespace afesim::tda8752
