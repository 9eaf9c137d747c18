#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include <systemc>

#include "afesim/periodic_signal.hpp"
#include "afesim/picture.hpp"
#include "afesim/pins.hpp"
#include "afesim/waveform.hpp"

namespace afesim {

/// A line is read out as dummy pixels, then optical black, then the active pixels.
struct ccd_layout {
  unsigned width = 640;
  unsigned height = 480;
  unsigned dummy_pixels = 16;
  unsigned black_pixels = 40;
};

enum class ccd_mosaic { none, rggb };

/// The light on each pixel, as 16-bit grey: the scene's luma, or the colour of the pixel's filter.
picture ccd_exposure(const picture& scene, ccd_mosaic mosaic = ccd_mosaic::none);

/// An interline CCD. It has no clock of its own, so any timing generator can drive it.
class ccd_sensor : public component {
 public:
  struct parameters {
    double amplitude_v = 1;       ///< from dark to white; light pulls the output down
    double floating_v = 3;        ///< the output after a reset
    double feedthrough_v = 0.3;   ///< above that, while RG is high
    double reset_noise_v = 1e-3;  ///< kTC, RMS, drawn at each reset
    double dark_offset_v = 0;     ///< of black and active pixels, in the direction of light
    double drift_v = 0;           ///< the peak of a sine on the whole output
    double drift_hz = 50;
    double white_electrons = 0;  ///< sets the shot noise; 0 for none
    ccd_mosaic mosaic = ccd_mosaic::none;
    std::uint64_t seed = 1;
    /// The photosites of a row whose charges add up to one pixel. The scene is that many times as
    /// wide as the layout, and `amplitude_v` and `dark_offset_v` are for one of them.
    unsigned binning = 1;
    double transfer_loss =
        0;  ///< the share of a charge that each transfer leaves behind; up to 0.01
    unsigned hot_pixels =
        0;  ///< at random places, each with a quarter of white or more in the dark
  };

  input<bool> sg{"sg"};  ///< rising: takes a new frame
  input<bool> v{"v"};    ///< rising: moves the frame's next line to the horizontal register
  input<bool> h{"h"};    ///< falling: moves that line's next pixel to the output
  input<bool> rg{"rg"};  ///< high: resets the output
  output<double> out{"out"};

  /// Throws input_error unless the scene is grey or RGB and of the layout's size.
  ccd_sensor(const sc_core::sc_module_name& name, const ccd_layout& layout, const picture& scene,
             const parameters& given);
  ~ccd_sensor() override;

 private:
  void follow_clocks();

  struct state;
  std::unique_ptr<state> state_;
};

/// The charge that reaches this sensor's output for each pixel, without noise. White is that of all
/// binned photosites. Throws input_error as the sensor does.
picture ccd_exposure(const picture& scene, const ccd_layout& layout,
                     const ccd_sensor::parameters& sensor);

/// Clocks a ccd_sensor and its front end, frame after frame. Each line starts with its blanking.
class ccd_timing_generator : public component {
 public:
  /// In fractions of a pixel, from the rise of RG. It may run on into the next pixel.
  struct pulse {
    double start = 0;
    double width = 0;
  };
  /// In pixels, from the first dummy pixel.
  struct window {
    unsigned start = 0;
    unsigned width = 0;
  };

  struct parameters {
    double pixel_hz = 18e6;
    unsigned blank_pixels = 16;  ///< at least 8
    pulse shp{0.16, 0.3};        ///< RG falls at 0.125, and H at 0.5
    pulse shd{0.55, 0.35};
    double sampling_edge = 0.3;   ///< of CLK, which is a square wave
    std::optional<window> clpdm;  ///< by default the dummy pixels, less two at each end
    std::optional<window> clpob;  ///< likewise the optical black
    bool tracks_high = true;
    bool clamps_high = true;
    bool samples_on_rise = false;
  };

  input<bool> restart{"restart"};  ///< after a rising edge, the next line starts a frame
  output<bool> sg{"sg"}, v{"v"}, h{"h"}, rg{"rg"};
  output<bool> shp{"shp"}, shd{"shd"}, clk{"clk"}, clpdm{"clpdm"}, clpob{"clpob"};
  output<bool> active{"active"};  ///< high at each edge of CLK that samples an active pixel

  /// Throws input_error for a pulse that does not fit its pixel or its line.
  ccd_timing_generator(const sc_core::sc_module_name& name, const ccd_layout& layout,
                       const parameters& given);
  ~ccd_timing_generator() override;

 private:
  void step();
  void open_pixel();

  struct state;
  std::unique_ptr<state> state_;
};

/// A ccd_sensor and its timing generator in one, for the stream level. It gives the same signals,
/// but computes a line at a time, without an event for each pixel.
class ccd_camera : public component {
  struct state;
  std::unique_ptr<state> state_;

 public:
  input<bool> restart{"restart"};
  waveform_signal out;
  periodic_signal shp, shd, clk;
  sc_core::sc_signal<bool> sg, clpdm, clpob, active;

  /// Throws input_error as those two do, and std::invalid_argument as a periodic_signal does.
  ccd_camera(const sc_core::sc_module_name& name, const ccd_layout& layout, const picture& scene,
             const ccd_sensor::parameters& sensor, const ccd_timing_generator::parameters& timing);
  ~ccd_camera() override;

 private:
  void play();
};

}  // namespace afesim
