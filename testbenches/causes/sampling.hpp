#pragma once

#include <array>
#include <functional>
#include <optional>

#include "testbenches/causes/video_inputs.hpp"

namespace afesim {

/// The largest error on some steps of the video, against where in its pixel the sample is taken.
class step_errors {
 public:
  /// What the converter sees of a waveform at some time.
  using response = std::function<double(const waveform&, double time_s)>;

  step_errors(const video_inputs& video, const std::vector<video_inputs::edge>& steps,
              double pixel_s, const response& seen_v);

  /// Notes a sample, by its time after the start of any pixel.
  void add_sample(double after_s);
  /// Notes an engine's marks within the played picture. It samples `delay_s` after each.
  void add_samples(const clock_engine& engine, const video_inputs& video, double delay_s,
                   double since_s);
  bool has_samples() const { return samples_ != 0; }

  // If the samples were moved later by `shift_s`.
  double of_mean_sample(double shift_s) const;
  double of_worst_sample(double shift_s) const;

  double time_s() const { return time_s_; }
  double pixel_s() const { return pixel_s_; }
  double edge_s() const { return edge_s_; }
  /// Where in its pixel the mean sample falls, and the samples' RMS distance from there.
  double mean_s() const;
  double spread_s() const;

 private:
  static constexpr std::size_t bins = 512;

  std::size_t bin_of(double after_s) const;

  double time_s_, pixel_s_, edge_s_ = 0;
  std::array<double, bins> errors_lsb_{};
  std::array<bool, bins> is_hit_{};
  double cosines_ = 0, sines_ = 0, samples_ = 0;
};

inline constexpr unsigned sampling_steps = 32;

/// A converter's clock, and what can be done about it.
struct sampling_case {
  double step_s = 0;              ///< between two of the phases that are tried
  std::optional<unsigned> phase;  ///< the present one, if a register sets it
  std::function<suspect::cure_maker(unsigned phase)> set_phase;
  double sync_jitter_s = 0;  ///< RMS, of what the clock is locked to
  /// Adds a suspect of this size for the samples' spread, if it has one.
  std::function<bool(double size_lsb, const std::string& spread)> blame_loop;
  /// The same for an input that does not settle.
  std::function<bool(double size_lsb)> blame_cable;
};

/// The longest run of good phases.
struct phase_window {
  std::array<double, sampling_steps> errors_lsb{};
  double least_lsb = 0, good_lsb = 0;
  unsigned first = 0, length = 0;

  phase_window(const inquiry& search, const step_errors& errors, const sampling_case& clock);
  unsigned middle() const { return (first + length / 2) % sampling_steps; }
};

/// Suspects the phase, the jitter, or edges that are too slow for any phase.
void examine_sampling(inquiry& search, const step_errors& errors, const sampling_case& clock);

/// The mean period over an engine's latest marks; 0 if it has too few.
double clock_period_s(const clock_engine& engine);

/// 1 if all the edges lie at one phase of a clock of this period, and near 0 if they lie anywhere.
double coherence(const std::vector<video_inputs::edge>& edges, double period_s);

}  // namespace afesim
