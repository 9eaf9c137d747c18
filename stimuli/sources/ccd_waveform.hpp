#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "models/blocks/steady_levels.hpp"
#include "stimuli/sources/ccd_readout.hpp"

namespace afesim {

/// A CCD's recent output. Each pixel has the same three steps, so a time leads straight to its
/// piece.
class ccd_waveform : public stepped_waveform {
 public:
  /// It remembers at least this many pixels.
  ccd_waveform(double pixel_hz, std::size_t memory_pixels);

  /// Clocks the sensor for some more pixels, and records them. H runs only if `shifts`.
  void read_out(ccd_readout& sensor, std::size_t pixels, bool shifts);

  piece piece_at(double time_s) const override;
  std::size_t read(const steady_levels& spans, std::size_t count) const override;

 private:
  enum step { feedthrough, floating, video, steps };

  void place_steps(std::size_t slot, std::size_t pixels);
  /// The slot of the pixel that is on at a time; the oldest one's if it is forgotten.
  std::size_t slot_at(double time_s) const;
  step step_at(std::size_t slot, double time_s) const;
  double since_s(std::size_t slot, unsigned which) const;

  double pixel_hz_, ticks_per_s_;
  std::size_t mask_;
  // Rings, by the pixel's number. The slot after the latest pixel starts at infinity.
  std::array<std::vector<double>, steps> since_s_, volts_;
  std::uint64_t pixels_ = 0;
};

}  // namespace afesim
