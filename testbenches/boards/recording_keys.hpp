#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "stimuli/recordings/recording.hpp"
#include "stimuli/scenario/key_table.hpp"
#include "testbenches/boards/outcome.hpp"
#include "testbenches/causes/pulse_train.hpp"

namespace afesim {

/// source.recording, opened.
struct recording_choice {
  std::shared_ptr<recording> tape;  ///< null if the scenario plays a picture
  std::optional<unsigned> frames;   ///< to capture; all unless given

  /// True if it may be over before a chip has started up, and then taken a whole frame.
  bool is_brief() const;
  void hurry(const key_table& keys, start_mode& start) const {
    if (is_brief() && !keys.has_key("chip.start")) start = start_mode::settled;
  }
};

/// `modes` are those that it may be in. Throws input_error.
recording_choice read_recording(key_table& keys, const std::vector<video_timing>& modes,
                                recording::levels wanted);

void describe_recording(outcome& result, const recording& tape);
/// Adds where in its lines the latest clamp pulses fell.
void describe_clamp_pulses(outcome& result, const recording& tape, const edge_log& pulses);

}  // namespace afesim
