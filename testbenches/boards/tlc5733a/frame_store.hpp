#pragma once

#include "afesim/scoreboard.hpp"
#include "afesim/video_timing.hpp"

#include "testbenches/boards/tlc5733a/demultiplexer.hpp"

namespace afesim::tlc5733a {

/// Weaves captured samples into a frame, and holds them against the codes that were played.
class frame_store {
 public:
  frame_store(video_timing timing, const picture& played, unsigned tolerance_lsb);

  void next_frame() { score_.next_frame(); }
  /// Stores one sample of a group at a pixel, which counts from the frame's start through blanking.
  void store(const demultiplexer::group& samples, unsigned index, unsigned pixel,
             std::uint64_t time);

  const scoreboard& score() const { return score_; }
  /// With each group's U and V repeated for all its pixels.
  const picture& codes() const { return codes_; }

 private:
  video_timing timing_;
  scoreboard score_;
  picture codes_;
  unsigned next_pixel_ = 0;
};

}  // namespace afesim::tlc5733a
