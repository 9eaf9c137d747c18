#include "stimuli/recordings/sync_slicer.hpp"

#include <algorithm>
#include <utility>

namespace afesim {

float sync_filter::average::take(float sample) {
  const auto width = static_cast<double>(ring.size());
  if (!sum) {
    std::fill(ring.begin(), ring.end(), sample);
    sum = sample * width;
  }
  *sum += static_cast<double>(sample) - std::exchange(ring[next], sample);
  if (++next == ring.size()) next = 0;
  return static_cast<float>(*sum / width);
}

void sync_slicer::follow_lost_tip(float level) {
  const auto now = static_cast<double>(position_);
  lowest_ = now - quiet_since_ <= 1 ? level : std::min(lowest_, level);
  if (line_ == 0 || now - quiet_since_ < 2.5 * line_) return;
  quiet_since_ = now;
  // A flat stretch, as in a dropout, has no tip.
  if (last_level_ - lowest_ > height_ || lowest_ < tip_) tip_ = lowest_;
}

std::optional<sliced_pulse> sync_slicer::take(float level) {
  const float threshold = tip_ + height_, hysteresis = height_ / 4;
  const auto now = static_cast<double>(++position_);
  if (position_ != 0 && (level < threshold) != (last_level_ < threshold))
    crossing_ = now - (level - threshold) / (level - last_level_);
  last_level_ = level;
  follow_lost_tip(level);
  if (!is_low_ && level < threshold - hysteresis) {
    is_low_ = true;
    start_ = crossing_;
    low_sum_ = low_count_ = 0;
  }
  if (!is_low_) return {};
  if (level < tip_ + height_ / 2) low_sum_ += level, ++low_count_;
  if (level <= threshold + hysteresis) return {};

  is_low_ = false;
  const sliced_pulse pulse{start_, std::exchange(crossing_, -1)};
  if (pulse.start < 0 || pulse.end <= pulse.start) return {};
  quiet_since_ = now;
  // Slowly, as each move of the threshold moves the edges.
  if (line_ != 0 && low_count_ > line_ / 64)
    tip_ += (static_cast<float>(low_sum_ / low_count_) - tip_) / 8;
  return pulse;
}

}  // namespace afesim
