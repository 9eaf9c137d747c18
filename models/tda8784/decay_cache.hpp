#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "models/core/batch.hpp"

namespace afesim::tda8784 {

/// exp(-span / tau) for the chain's three time constants. Periodic pulses give the same few spans
/// again and again, to the last bit, so each is worked out once.
class decay_cache {
 public:
  struct time_constants {
    double track_s, cds_s, agc_s;
  };
  struct alignas(32) decays {
    double span_s = 0;
    double track = 1, cds = 1, agc = 1;
  };

  explicit decay_cache(const time_constants& tau) : tau_(tau) {}

  const time_constants& tau() const { return tau_; }
  void set_cutoffs(double cds_tau_s, double agc_tau_s) {
    if (cds_tau_s == tau_.cds_s && agc_tau_s == tau_.agc_s) return;
    tau_ = {tau_.track_s, cds_tau_s, agc_tau_s};
    known_.fill({});
  }

  /// Valid until the next call.
  const decays& over(double span_s) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    const auto bits = bits_as<std::uint64_t>(span_s);
    decays& entry = known_[bits * golden_ratio >> (64 - index_bits)];
    if (bits_as<std::uint64_t>(entry.span_s) != bits) work_out(entry, span_s);
    return entry;
  }

 private:
  static constexpr unsigned index_bits = 10;

  [[gnu::noinline, gnu::cold]] void work_out(decays& entry, double span_s) const {
    constexpr double below_rounding = 40;
    const auto left = [span_s](double tau_s) {
      return span_s > below_rounding * tau_s ? 0 : std::exp(-span_s / tau_s);
    };
    entry = {span_s, left(tau_.track_s), left(tau_.cds_s), left(tau_.agc_s)};
  }

  time_constants tau_;
  std::array<decays, 1U << index_bits> known_{};
};

}  // namespace afesim::tda8784
