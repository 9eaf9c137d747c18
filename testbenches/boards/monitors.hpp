#pragma once

// Each family's chip_monitor. The chips and sources must outlive it.

#include <memory>
#include <vector>

#include "afesim/picture_checker.hpp"
#include "afesim/rgb_source.hpp"

#include "stimuli/recordings/recording.hpp"
#include "stimuli/sources/colour_difference.hpp"
#include "testbenches/causes/video_inputs.hpp"
#include "testbenches/measure/chip_monitor.hpp"

namespace afesim::tda8752 {

/// Lock is declared at a quarter of a pixel; the last of the error needs these lines more.
inline constexpr unsigned settling_lines = 64;

inline bool is_hd(const picture& image) {
  return image.height >= 720;
}

struct monitor_setup {
  double start_s = 0;   ///< of the source's first frame
  unsigned stride = 1;  ///< pixels from one sample of a chip to its next
  unsigned passes = 1;  ///< frames that it takes to sample every pixel
  double edge_s = rgb_source::parameters{}.edge_s;  ///< of the source's pixels
  bool is_ypbpr = false;
  double level_point = 0.999;  ///< see played_video
  bool runs_free = false;
  std::shared_ptr<const recording> tape = {};  ///< is played in place of the picture

  played_video played(const video_timing& mode) const {
    return {mode, start_s, stride, edge_s, nullptr, level_point, runs_free};
  }
  picture fit_to_look_at(const picture& codes) const {
    return is_ypbpr ? prypb_to_rgb(codes, is_hd(codes)) : codes;
  }
};

/// The first chip's PLL makes the clock.
std::unique_ptr<chip_monitor> make_monitor(const std::vector<chip*>& chips,
                                           const video_timing& mode, const picture& image,
                                           const monitor_setup& setup);

}  // namespace afesim::tda8752

namespace afesim::tlc5733a {

struct monitor_setup {
  bool is_rgb = false;
  bool awaits_clamps = true;
};

std::unique_ptr<chip_monitor> make_monitor(chip& device, const tv_source& source,
                                           const monitor_setup& setup);
std::unique_ptr<chip_monitor> make_monitor(chip& device,
                                           const std::shared_ptr<const recording>& tape,
                                           const monitor_setup& setup);

}  // namespace afesim::tlc5733a

namespace afesim::tda8784 {

/// `line_s` serves until the sensor's clocks have shown a line. Call it during elaboration.
std::unique_ptr<chip_monitor> make_monitor(chip& device, ccd_sensor& sensor,
                                           const ccd_layout& layout, const picture& expected,
                                           double line_s);

}  // namespace afesim::tda8784
