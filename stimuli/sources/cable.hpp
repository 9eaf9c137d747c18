#pragma once

#include <cstdint>

#include "afesim/rgb_source.hpp"

#include "models/core/noise.hpp"

namespace afesim {

/// One wire of a video cable: a delay, one pole, one echo, and noise. A steady level passes
/// unchanged.
class cable_wire : public waveform {
 public:
  /// The planes are 0 to 2. The input must outlive this. Throws input_error.
  cable_wire(const waveform& input, const rgb_source::cable_parameters& given, std::size_t plane,
             std::uint64_t seed);

  /// True if it changes nothing.
  bool is_perfect() const {
    return tau_s_ == 0 && echo_share_ == 0 && delay_s_ == 0 && noise_v_ == 0;
  }
  /// After this, a step has settled.
  double memory_s() const;

  /// The pole's curves are given as chords, within 0.2 % of a step.
  piece piece_at(double time_s) const override;
  double behind_pole(double time_s, double tau_s) const override;
  /// Only this has the noise.
  void sample(const sampling& request, float* volts) const override;
  double foresight_s() const override { return input_.foresight_s(); }

 private:
  piece filtered_piece_at(double time_s) const;
  /// Calls add(share, delay_s, tau_s) for each one-pole response of the input that makes up the
  /// output.
  template <class Add>
  void for_each_term(double tau_s, Add add) const;

  const waveform& input_;
  double tau_s_, echo_share_, echo_delay_s_, delay_s_, noise_v_;
  noise noise_;
};

}  // namespace afesim
