#pragma once

#include <memory>
#include <utility>

#include <systemc>

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/recordings/recording.hpp"
#include "stimuli/sources/composite_sync.hpp"
#include "stimuli/sources/half_lines.hpp"

namespace afesim {

/// Plays a recording, with what a sync separator makes of it.
class recording_player : public sc_core::sc_module {
  std::shared_ptr<recording> tape_;

 public:
  waveform_signal video{"video", *tape_};
  sc_core::sc_signal<bool> sync_n{"sync_n", true}, vsync_n{"vsync_n", true};

  recording_player(const sc_core::sc_module_name& name, std::shared_ptr<recording> tape)
      : sc_module(name), tape_(std::move(tape)) {
    thread("drive_sync", [this] { drive_sync(); });
    thread("drive_vsync", [this] { drive_vsync(); });
  }

 private:
  void drive_sync() {
    const double line_s = tape_->line_s();
    for (;;) {
      const std::optional<recording::pulse> next = tape_->next_pulse(time_.now_s() + 4 * line_s);
      if (!next) {
        wait(line_s, sc_core::SC_SEC);
        continue;
      }
      time_.wait_until(next->start_s);
      sync_n.write(false);
      time_.wait_until(next->end_s);
      sync_n.write(true);
    }
  }

  void drive_vsync() {
    std::shared_ptr<const line_times> lines = tape_->lines();
    follow_half_lines(
        [&] { return lines; }, 0,
        [&](unsigned half_line) { vsync_n.write(!vsync_is_active(lines->timing(), half_line)); });
  }

  timebase time_;
};

}  // namespace afesim
