#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <systemc>

#include "afesim/picture.hpp"
#include "afesim/video_timing.hpp"
#include "afesim/waveform.hpp"

namespace afesim {

/// The board's slicer for sync on green.
struct sync_separator {
  double threshold_v = 0.15;  ///< below black; the tip is 3/7 of the amplitude deep
  double delay_s = 50e-9;     ///< from the crossing to its output
};

/// A graphics card and its cable: plays a picture as analog RGB with sync, frame after frame. Time
/// 0 is the leading edge of both sync pulses.
class rgb_source : public sc_core::sc_module {
  struct player;
  std::unique_ptr<player> player_;

 public:
  struct sync_fault {
    enum kind_type { missing, doubled, glitch, short_line, long_line };
    kind_type kind = missing;
    unsigned line = 0;              ///< counted from the start of VSYNC
    std::optional<unsigned> frame;  ///< counted from 0; every frame unless given
    double time_s = 0;              ///< how much shorter or longer such a line is
  };

  /// Between the source and the board.
  struct cable_parameters {
    std::optional<double> bandwidth_hz;  ///< of the source and the cable, as one pole
    double reflection = 0;               ///< the size of one echo, as a share of the direct signal
    double reflection_delay_s = 20e-9;   ///< by which that follows
    double skew_s = 0;                   ///< by which blue follows red; green is midway
    double noise_v = 0;                  ///< RMS, in each sample that a chip takes
  };

  struct parameters {
    double amplitude_v = 0.7;  ///< from black to white
    double edge_s = 2e-9;      ///< duration of the linear ramp that starts each pixel
    /// Behind a coupling capacitor the picture's average, not its black, sits at the pin's bias.
    bool ac_coupled = true;
    double offset_v = 0;  ///< added to all three lines
    /// `hsync` then carries VSYNC too, as broad pulses serrated at twice the line rate.
    bool composite_sync = false;
    double sync_jitter_s = 0;  ///< RMS, on `hsync` alone
    std::vector<sync_fault> sync_faults;
    std::uint64_t seed = 1;
    /// The picture's planes are Pr, Y and Pb, so that red and blue rest at mid-scale.
    bool ypbpr = false;
    /// With one, green has the sync on it, and `hsync` and `vsync` are what it makes of that.
    std::optional<sync_separator> separator = {};
    cable_parameters cable = {};  ///< perfect unless it is set
  };

  waveform_signal red, green, blue;
  sc_core::sc_signal<bool> hsync, vsync;

  /// The picture is RGB, of the mode's active size. Throws input_error if it is not, or if a
  /// parameter does not suit the mode.
  rgb_source(const sc_core::sc_module_name& name, const video_timing& timing, const picture& image,
             const parameters& given);
  rgb_source(const sc_core::sc_module_name& name, const video_timing& timing, const picture& image);
  ~rgb_source() override;

  /// When the next frame that has not yet begun will start.
  double next_frame_s() const;
  /// Changes the picture or the mode from that frame on, and returns its time.
  double play(const video_timing& timing, const picture& image);

 private:
  void drive_hsync();
  void drive_vsync();
};

}  // namespace afesim
