#pragma once

#include <memory>
#include <vector>

#include "afesim/video_timing.hpp"

#include "stimuli/recordings/sample_file.hpp"
#include "stimuli/recordings/sync_survey.hpp"

namespace afesim {

/// So much of a recording is read before it is played, if it is that long.
inline constexpr double surveyed_s = 100e-3;

/// A recording that has been read as far as it takes to know what it is.
struct recognised_video {
  std::unique_ptr<sample_file> file;
  std::vector<float> samples;
  sync_survey sync;
  video_timing mode;    ///< one of those offered, with the recording's own count of lines
  double leader_s = 0;  ///< that had no sync, and came before `samples`
};

/// Throws input_error, with the likely cause: no sync, an inverted one, or a wrong rate or format.
recognised_video recognise(const recording_file& given, const std::vector<video_timing>& modes);

}  // namespace afesim
