#pragma once

#include <cstdint>
#include <vector>

#include "models/core/batch.hpp"
#include "stimuli/sources/raster.hpp"

namespace afesim {

/// Samples a raster behind a pole, a batch at a time. A sample is its pixel's own level, and the
/// share of each recent step that has not come through yet.
class raster_sampler {
 public:
  explicit raster_sampler(const raster& scene) : scene_(scene) {}

  /// See waveform::sample. False, with nothing done, for a pole that is many pixels slow.
  bool sample(std::size_t plane, const waveform::sampling& request, float* volts);

 private:
  /// The pole's response to a step between two pixels, with times in pixels.
  struct response {
    float edge = 0, per_edge = 0, tau = 0, per_tau = 0;
    float left_after_edge = 0;  // of the step
    float decay_in_edge = 0;
  };

  /// Where the samples of a batch fall.
  struct places {
    batch<std::int32_t> pixels{};  // from `origin_`
    batch<float> ages{};           // in their pixels
    std::int32_t lowest = 0, highest = 0;
    bool skips = false;  // unless they take one pixel after another

    bool is_weighed = false;
    batch<float> own_left{};      // of the step that opens the pixel
    batch<float> earlier_left{};  // of what was unsettled as it opened

    std::size_t span() const { return static_cast<std::size_t>(highest - lowest) + 1; }
  };

  void set_pole(double tau_s);
  void sample_batch(std::size_t plane, const waveform::sampling& request, float* volts);
  void place(const waveform::sampling& request);
  void shift(const waveform::sampling& request);
  void weigh(places& where, std::size_t count) const;
  void add_up(std::size_t plane, const places& where, const waveform::sampling& request,
              float* codes, float* volts) const;

  const raster& scene_;
  double tau_s_ = 0;
  response pole_;
  std::vector<float> left_of_steps_;  // as a pixel opens, of each step before it

  // A chip samples its three planes at the same times, but for jitter.
  batch<double> times_s_{};
  std::size_t count_ = 0;
  std::int64_t origin_ = 0;
  places plain_, shifted_;
};

}  // namespace afesim
