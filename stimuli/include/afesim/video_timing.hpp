#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace afesim {

/// A line in pixels, or a frame in lines. Each starts with its sync pulse, then the back porch.
struct video_axis {
  unsigned active = 0;
  unsigned front_porch = 0;
  unsigned sync = 0;
  unsigned back_porch = 0;
  bool sync_is_high = true;

  unsigned first_active() const { return sync + back_porch; }
  unsigned total() const { return sync + back_porch + active + front_porch; }
};

struct video_timing {
  std::string name;
  double pixel_hz = 0;
  video_axis h;
  video_axis v;  ///< if interlaced, the two fields' lines added together
  bool interlaced = false;
  unsigned sync_overrun = 0;  ///< pixels by which the line sync outlasts the blanking
  /// In composite sync: before the vertical sync, and after it. There are as many broad pulses.
  unsigned equalising_pulses = 0;
  bool has_tri_level_sync = false;  ///< where the sync is on the video

  double line_hz() const { return pixel_hz / h.total(); }
  double frame_hz() const { return line_hz() / v.total(); }

  /// The picture's row that a line of the frame carries, if any. The first field has row 0.
  std::optional<unsigned> row_of_line(unsigned line) const;
};

/// The VESA DMT modes, named like "1024x768@75"; "rb" marks reduced blanking and "i" interlace.
const std::vector<video_timing>& vesa_modes();

/// Throws input_error, naming the nearest mode.
const video_timing& vesa_mode(std::string_view name);

/// The same for a VESA mode, "720x400@70", or a mode of CEA-861 such as "480i" or "720p50".
const video_timing& mode_named(std::string_view name);

/// Reads an X11 modeline, with or without its keyword and name. Throws input_error.
video_timing parse_modeline(std::string_view modeline);

}  // namespace afesim
