#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "testbenches/boards/recording_keys.hpp"
#include "testbenches/causes/diagnosis.hpp"

namespace afesim {

/// Where the clamp held blanking. A code at the ADC's end stands for all that lie beyond it.
inline void describe_blanking(outcome& result, double lowest, double highest) {
  const auto is_clipped = [](double code) { return code < 0.5 || code > 254.5; };
  const auto text_of = [&](double code) -> std::string {
    return is_clipped(code) ? (code < 0.5 ? "0 or below" : "255 or above")
                            : fmt::format("{:.1f}", code);
  };
  const bool clips = is_clipped(lowest) || is_clipped(highest);
  result.facts.emplace_back("blanking_codes", std::vector{lowest, highest});
  result.facts.emplace_back("blanking_clips", clips);
  result.summary.emplace_back(
      "blanking",
      clips && text_of(lowest) == text_of(highest)
          ? fmt::format("at code {}; the ADC clips there, and so hides how far", text_of(lowest))
          : fmt::format("at code {} to {}, from line to line", text_of(lowest), text_of(highest)));
}

/// Says that there is no pixel error, and describes the blanking of the kept frame that has the
/// most rows from `since` on.
inline void describe_unreferenced(outcome& result, const pin_frames& pins, ticks since = 0) {
  result.facts.emplace_back("has_reference", false);
  record codes;
  for (const pin_frames::frame& frame : pins.frames()) {
    record own;
    for (unsigned row = 0; row < frame.porches.size(); ++row) {
      const pin_frames::mean_code& porch = frame.porches[row];
      if (porch.count != 0 && frame.pixels.time_of(row) >= since)
        own.push_back(porch.sum / porch.count);
    }
    if (own.size() > codes.size()) codes = std::move(own);
  }
  if (codes.empty()) return;
  const auto [lowest, highest] = std::minmax_element(codes.begin(), codes.end());
  describe_blanking(result, *lowest, *highest);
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
      follow_start_up(chip);
      if (kept.empty() || shown == kept.front().number) continue;
      if (!kept.front().pixels.is_full()) {
        if (kept.size() > 1 && shown < kept[1].number) show(kept[1], shown);
        continue;
      }
      show(kept.front(), shown);
      if (has_started_ && kept.front().start >= since_) ++whole_frames_;
      diagnose();
    }
    diagnose();
  }

  void describe(outcome& result) {
    const auto& kept = monitor_->pins().frames();
    if (!kept.empty() && whole_frames_ == 0) screen_.overlay(kept.front().pixels, since_);
    if (result.locked) result.locked = *result.locked && held_lock_;
    // A loop needs some tens of lines to show whether it locks.
    if (result.locked == false && timebase().now_s() < 64 * monitor_->pace().line_s)
      result.locked.reset();
    if (!has_started_)
      result.summary.emplace_back("start-up", "outlasts the recording, so the picture shows it");
    describe_unreferenced(result, monitor_->pins(), since_);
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
  /// What a chip puts out while it starts up is no picture of the recording.
  void follow_start_up(const chip_monitor::state& chip) {
    constexpr double most_frames = 3;  // after which the picture shows what is wrong
    const chip_monitor::timing pace = monitor_->pace();
    const double now_s = time_.now_s();
    if (std::exchange(writes_, chip.register_writes) != chip.register_writes &&
        (!has_started_ || now_s < pace.frame_s)) {
      has_started_ = false;
      // The clamp follows a write. After those at time 0, it settles while the PLL locks.
      written_s_ = now_s + std::min(now_s, pace.settling_s);
    }
    if (has_started_) return;
    if (chip.lacks != nullptr) lacked_s_ = now_s;
    const bool is_ready = chip.lacks == nullptr && now_s >= written_s_;
    if (!is_ready && now_s < most_frames * pace.frame_s) return;
    has_started_ = true;
    since_ = time_.nearest(is_ready ? std::max(written_s_, chip.ready_since_s.value_or(lacked_s_))
                                    : now_s);
    screen_.clear();
    const auto& kept = monitor_->pins().frames();
    if (kept.size() > 1) screen_.overlay(kept[1].pixels, since_);
  }

  void show(const pin_frames::frame& frame, std::optional<std::int64_t>& shown) {
    screen_.overlay(frame.pixels, since_);
    shown = frame.number;
  }

  std::unique_ptr<chip_monitor> monitor_;
  frame_buffer screen_;
  unsigned whole_frames_ = 0;
  std::optional<std::uint64_t> losses_at_start_;
  bool held_lock_ = true, has_started_ = false;
  std::uint64_t writes_ = 0;
  double written_s_ = 0, lacked_s_ = 0;
  ticks since_ = 0;  // when the start-up ended
  timebase time_;
};

}  // namespace afesim
