#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <systemc>

#include "afesim/picture.hpp"
#include "afesim/video_timing.hpp"
#include "afesim/waveform.hpp"

namespace afesim {

enum class tv_standard { ntsc, pal };

/// The pixel clock is four times the colour subcarrier: 752x480 in 910x525, or 920x576 in 1135x625.
video_timing tv_timing(tv_standard standard);

/// Plays a picture as interlaced component video with a separate composite sync, frame after frame.
/// A frame starts at its first field's first broad pulse; frame 0, one front porch after time 0.
class tv_source : public sc_core::sc_module {
  struct player;
  std::unique_ptr<player> player_;

 public:
  struct sync_fault {
    enum kind_type { early, late, missing, too_short, spike };
    kind_type kind = missing;
    unsigned line = 0;  ///< counted from the start of the frame
    /// How early or late the pulse is, how wide the short one, or how far into the line the spike.
    double time_s = 0;
    unsigned lines = 1;             ///< how many consecutive lines have the fault
    std::optional<unsigned> frame;  ///< counted from 0; every frame unless given
  };

  struct parameters {
    tv_standard standard = tv_standard::ntsc;
    bool rgb = false;        ///< `y`, `u` and `v` then carry red, green and blue, black at code 0
    double zero_v = 0.5;     ///< the voltage of code 0
    double amplitude_v = 2;  ///< of 256 codes
    double edge_s = 10e-9;   ///< duration of the linear ramp that starts each pixel
    double hum_v = 0;        ///< peak, on all three lines
    double hum_hz = 50;
    std::vector<sync_fault> sync_faults;
    std::optional<video_timing> mode = {};  ///< is played in place of the standard
    double jitter_s = 0;  ///< a tape's: RMS, of each line's start, with its sync and its picture
    /// A tape's: how much later one head plays than the other. They change six lines before each
    /// vertical sync.
    double head_switch_s = 0;
    std::uint64_t seed = 1;  ///< of the jitter
  };

  waveform_signal y, u, v;
  sc_core::sc_signal<bool> sync_n{"sync_n", true};

  /// The picture is 8-bit RGB, of the standard's active size. Throws input_error if it is not, or
  /// if a parameter does not suit the standard.
  tv_source(const sc_core::sc_module_name& name, const picture& image, const parameters& given);
  ~tv_source() override;

  /// The codes being played: BT.601 Y, U and V, or the RGB picture if `parameters::rgb` is set.
  const picture& codes() const;
  double frame_start_s(unsigned frame) const;
};

}  // namespace afesim
