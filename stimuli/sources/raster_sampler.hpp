#pragma once

#include <array>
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
    std::int32_t step = 0;  // from each sample's pixel to the next one's; 0 if that varies
  };

  struct weights {
    batch<float> own{};      // residue of the step into the sample's pixel
    batch<float> earlier{};  // decay of the older steps' residue since the pixel began
  };

  struct pole {
    double tau_s = 0;
    step_response response;
    std::vector<float> step_residues;  // at a pixel's start, of each earlier step
    bool has_weights = false;
    weights nominal;
    bool is_clear_of_edges = false;  // at all the nominal positions
  };

  pole& pole_for(double tau_s);
  void sample_batch(std::size_t plane, pole& filter, const waveform::sampling& request,
                    float* volts);
  double position_of(double time_s) const;
  void locate(const waveform::sampling& request);
  const weights& nominal_weights(pole& filter);
  static bool compute_weights(const step_response& response, const positions& at, std::size_t count,
                              weights& found);
  bool nudge_all(const pole& filter, const waveform::sampling& request);
  void nudge_some(const pole& filter, const waveform::sampling& request);
  void add_jitter(const waveform::sampling& request);
  const float* codes_at(std::size_t plane, std::int64_t first, std::int64_t end);
  void convolve(std::size_t plane, const pole& filter, const positions& at, const weights& by,
                const waveform::sampling& request, float* volts);
  void fill_blank(std::size_t plane, const waveform::sampling& request, float* volts) const;

  // In pixels.
  static constexpr std::size_t max_history = 32;
  static constexpr std::int32_t max_jitter = 32;
  static constexpr std::int32_t max_span =
      2 * static_cast<std::int32_t>(batch_size) + 4 * max_jitter;

  const raster& raster_;
  std::array<pole, 3> poles_;  // an amplifier's two and a cable's
  std::size_t next_to_reuse_ = 0;

  // Cached, as a chip samples its three planes through each pole at the same times, apart from
  // jitter.
  batch<double> times_s_{};
  std::size_t count_ = 0;
  std::int64_t origin_ = 0;
  positions nominal_, jittered_;
  weights jittered_weights_;
  struct {
    std::size_t plane = 0;
    std::int64_t first = 0, end = 0;
    bool is_blank = false;
    alignas(64) std::array<float, max_history + max_span + raster::overrun> codes{};
  } copied_;
};

}  // namespace afesim
