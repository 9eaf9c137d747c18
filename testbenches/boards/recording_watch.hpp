#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "testbenches/boards/recording_keys.hpp"
#include "testbenches/causes/diagnosis.hpp"

namespace afesim {

/// Says that there is no pixel error, and where the clamp held blanking in the fullest kept frame.
inline void describe_unreferenced(outcome& result, const pin_frames& pins) {
  result.facts.emplace_back("has_reference", false);
  const auto& frames = pins.frames();
  const auto fullest =
      std::max_element(frames.begin(), frames.end(), [](const auto& one, const auto& other) {
        return one.pixels.pixels() < other.pixels.pixels();
      });
  if (fullest == frames.end()) return;
  double lowest = unlimited, highest = -1;
  for (const pin_frames::mean_code& porch : fullest->porches) {
    if (porch.count == 0) continue;
    lowest = std::min<double>(lowest, porch.sum / porch.count);
    highest = std::max<double>(highest, porch.sum / porch.count);
  }
  if (highest < 0) return;
  result.facts.emplace_back("blanking_codes", std::vector{lowest, highest});
  result.summary.emplace_back(
      "blanking", fmt::format("at code {:.1f} to {:.1f}, from line to line", lowest, highest));
}

inline constexpr const char* no_reference_text =
    "no pixel error, as a recording has no reference picture";

/// Shows what a chip makes of a recording, as a screen would: each line over the last one there.
class recording_watch {
 public:
  explicit recording_watch(std::unique_ptr<chip_monitor> monitor)
      : monitor_(std::move(monitor)), screen_(monitor_->expected()) {
    monitor_->pins().keep(2);
  }

  /// Returns after so many whole frames, or as the recording ends. Call it from a thread.
  void run(std::optional<unsigned> frames, diagnosis& search) {
    const auto diagnose = [&] {
      search.take_pins([this](inquiry& pins) { monitor_->examine(pins); });
    };
    const auto& kept = monitor_->pins().frames();
    for (std::optional<std::int64_t> shown; !monitor_->has_ended() && whole_frames_ != frames;) {
      sc_core::wait(picture_judge::poll_s, sc_core::SC_SEC);
      const chip_monitor::state chip = monitor_->update();
      if (chip.lacks == nullptr && !losses_at_start_) losses_at_start_ = chip.lock_losses;
      held_lock_ = chip.lock_losses == losses_at_start_.value_or(chip.lock_losses);
      if (kept.empty() || shown == kept.front().number) continue;
      if (!kept.front().pixels.is_full()) {
        if (kept.size() > 1 && shown < kept[1].number) show(kept[1], shown);
        continue;
      }
      show(kept.front(), shown);
      ++whole_frames_;
      diagnose();
    }
    diagnose();
  }

  void describe(outcome& result) {
    const auto& kept = monitor_->pins().frames();
    if (!kept.empty() && whole_frames_ == 0) screen_.overlay(kept.front().pixels);
    if (result.locked) result.locked = *result.locked && held_lock_;
    // A loop needs some tens of lines to show whether it locks.
    if (result.locked == false && timebase().now_s() < 64 * monitor_->pace().line_s)
      result.locked.reset();
    describe_unreferenced(result, monitor_->pins());
    const picture& shape = screen_.expected();
    result.capture = monitor_->fit_to_look_at(screen_.codes());
    unsigned rows = 0;
    for (unsigned row = 0; row < shape.height; ++row) {
      rows += screen_.time_of(row) != never ? 1 : 0;
      for (unsigned column = 0; column < shape.width; ++column) {
        if (screen_.words(row)[column] == frame_buffer::missing)
          std::fill_n(result.capture->pixel(column, row), 3, 0);
      }
    }
    result.facts.emplace_back("frames", std::uint64_t{whole_frames_});
    result.facts.emplace_back(
        "missing_pixels",
        std::uint64_t{std::size_t{shape.width} * shape.height - screen_.pixels()});
    result.summary.emplace_back(
        "picture", fmt::format("{}; {}",
                               whole_frames_ == 0 ? fmt::format("{} of {} rows", rows, shape.height)
                               : whole_frames_ == 1
                                   ? "one whole frame"
                                   : fmt::format("the last of {} whole frames", whole_frames_),
                               no_reference_text));
  }

 private:
  void show(const pin_frames::frame& frame, std::optional<std::int64_t>& shown) {
    screen_.overlay(frame.pixels);
    shown = frame.number;
  }

  std::unique_ptr<chip_monitor> monitor_;
  frame_buffer screen_;
  unsigned whole_frames_ = 0;
  std::optional<std::uint64_t> losses_at_start_;
  bool held_lock_ = true;
};

}  // namespace afesim
