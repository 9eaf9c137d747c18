#pragma once

#include <memory>
#include <string_view>

#include "stimuli/recordings/sample_file.hpp"

namespace afesim {

/// Stands for those bars, in place of a file's name.
inline constexpr std::string_view builtin_recording = "builtin:bars";

/// A recording that needs no file: 120 ms of NTSC's 75 % colour bars, from the middle of a field.
std::unique_ptr<sample_file> make_colour_bars(const recording_file& given);

}  // namespace afesim
