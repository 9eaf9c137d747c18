#pragma once

#include <array>

#include "afesim/waveform.hpp"

namespace afesim::tda8784 {

/// The linear part of the chain, in closed form and in volts at the input. One track-and-hold takes
/// INP. The other takes that level less IND, and the CDS's and the AGC's poles follow it.
class double_sampler {
 public:
  /// How far back it may ask its inputs for a voltage. The slowest pole has forgotten by then.
  static constexpr double memory_s = 1.2e-6;

  bool tracks_preset = false;
  bool tracks_data = false;
  double coupling_v = 0;  ///< across the input capacitor

  double_sampler() { set_cutoffs(0, 0); }

  void set_cutoffs(unsigned cds_code, unsigned agc_code);
  /// Times must not go backwards.
  void advance(const waveform& inp, const waveform& ind, double time_s);

  double preset_v() const { return preset_v_; }
  double difference_v() const { return stages_v_[0]; }
  double behind_cds_pole_v() const { return stages_v_[1]; }
  double behind_agc_pole_v() const { return stages_v_[2]; }
  /// True if the track-and-hold that tracked last had its pin beyond a supply rail.
  bool clipped() const { return clipped_; }

 private:
  struct ramp {
    double from_v, to_v;
  };

  ramp at_pin(const waveform::piece& piece, double end_s);
  void follow(ramp preset, ramp difference, double span_s);

  double time_s_ = 0;
  double preset_v_ = 0;
  bool clipped_ = false;
  std::array<double, 3> taus_s_{};
  std::array<double, 3> stages_v_{};
};

}  // namespace afesim::tda8784
