#pragma once

#include <cstdint>
#include <vector>

#include "models/core/batch.hpp"
#include "stimuli/sources/raster.hpp"

namespace afesim {

/// Samples a raster through a one-pole low-pass filter, a batch at a time. A sample is its pixel's
/// level plus the residue of each recent step: the part that has not settled yet.
class raster_sampler {
 public:
  explicit raster_sampler(const raster& source) : raster_(source) {}

  /// False if the filter takes too long to settle.
  static bool can_follow(const raster& source, double tau_s);
  /// See waveform::sample.
  void sample(std::size_t plane, const waveform::sampling& request, float* volts);
  /// Of the last call. Another one takes time to set up.
  double tau_s() const { return tau_s_; }

 private:
  /// The filter's response to a step between two pixels, with times in pixels.
  struct step_response {
    float edge = 0, per_edge = 0, tau = 0, per_tau = 0;
    float residue_after_edge = 0;
    float decay_in_edge = 0;
  };

  /// Where the samples of a batch fall.
  struct positions {
    batch<std::int32_t> pixels{};  // counted from `origin_`
    batch<float> phases{};         // 0 to 1 within each pixel
    std::int32_t lowest = 0, highest = 0;
    bool has_gaps = false;  // false if they fall in consecutive pixels

    bool has_weights = false;
    batch<float> own_weights{};      // residue of the step into the sample's pixel
    batch<float> earlier_weights{};  // decay of the older steps' residue since the pixel began

    std::size_t span() const { return static_cast<std::size_t>(highest - lowest) + 1; }
  };

  void set_pole(double tau_s);
  void sample_batch(std::size_t plane, const waveform::sampling& request, float* volts);
  void locate(const waveform::sampling& request);
  void add_jitter(const waveform::sampling& request);
  void compute_weights(positions& at, std::size_t count) const;
  void convolve(std::size_t plane, const positions& at, const waveform::sampling& request,
                float* codes, float* volts) const;

  const raster& raster_;
  double tau_s_ = 0;
  step_response pole_;
  std::vector<float> step_residues_;  // at a pixel's start, of each earlier step

  // Cached, as a chip samples its three planes at the same times, apart from jitter.
  batch<double> times_s_{};
  std::size_t count_ = 0;
  std::int64_t origin_ = 0;
  positions nominal_, jittered_;
};

}  // namespace afesim
