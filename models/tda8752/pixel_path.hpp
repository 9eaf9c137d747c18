#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "models/core/clock_engine.hpp"
#include "models/tda8752/adc.hpp"
#include "models/tda8752/channel.hpp"

namespace afesim::tda8752 {

/// Takes each rising edge of CKADCO through the three channels and the ADCs.
class pixel_path : private pixel_arithmetic {
 public:
  pixel_path(clock_engine& engine, const std::array<channel*, 3>& channels, adc& converters)
      : engine_(engine), channels_(channels), converters_(converters) {
    engine.set_arithmetic(*this);
    engine.add_outputs(converters.buffers);
  }

  /// Empties the outputs, or lets them float. Call it from the process that drives CKADCO.
  void rest(bool floating) {
    for (channel* each : channels_) each->agc.drive(0);
    converters_.buffers.launch({0, 0, floating ? ~0U : 0U});
  }

  /// 0 if the clock has stopped.
  double clock_hz() const {
    const bool runs = engine_.words() > 1 && timebase::now() - last_edge_ < 2 * period_;
    return runs ? 1 / time_.seconds(period_) : 0;
  }

 private:
  bool has_live_pins() const override {
    return std::any_of(channels_.begin(), channels_.end(),
                       [](const channel* each) { return each->agc.live(); });
  }

  ticks foresight() const override {
    // A closed clamp would follow the picture ahead, which is slow, and will have opened by then.
    double least_s = channels_[0]->black_clamp.loop().is_closed() ? 0.6e-6 : 1e-3;
    for (const channel* each : channels_) least_s = std::min(least_s, each->source.foresight_s());
    return time_.nearest(least_s);
  }

  void sample(const edge_run& run) override {
    batch<double> times_s;    // NOLINT(*-member-init)
    batch<float> levels_lsb;  // NOLINT(*-member-init)
    std::size_t count = run.count;
    time_.seconds(run.times, count, times_s.data());
    // To fill the last vector with made-up clocks is quicker than to leave it part full.
    if (const std::size_t padded = whole_vectors(count); count > 1 && count < padded) {
      const double period_s = times_s[count - 1] - times_s[count - 2];
      const double horizon_s = time_.seconds(later(timebase::now(), foresight()));
      if (times_s[count - 1] + static_cast<double>(padded - count) * period_s < horizon_s) {
        for (; count < padded; ++count) times_s[count] = times_s[count - 1] + period_s;
      }
    }

    std::fill_n(words_.begin(), count, 0);
    has_faults_ = shows_levels_ = false;
    for (unsigned i = 0; i < channels_.size(); ++i) {
      channel& colour = *channels_[i];
      colour.sample(times_s.data(), engine_.words(), count, levels_lsb.data());
      converters_.convert(i, levels_lsb.data(), count, words_.data());
      has_faults_ |= colour.source.has_faults();
      shows_levels_ |= colour.agc.live();
    }
  }

  void clock(const edge_run& run) override {
    const std::size_t last = run.count - 1;
    engine_.deliver(run.times, &words_[run.first], run.count);
    if (shows_levels_) {
      for (channel* each : channels_) each->show(run.first + last);
    }
    if (has_faults_) {
      run.for_each([&](std::size_t i) {
        for (channel* each : channels_) each->source.check_sample(run.first + i);
      });
    }
    period_ = run.times[last] - (last > 0 ? run.times[last - 1] : last_edge_);
    last_edge_ = run.times[last];
  }

  clock_engine& engine_;
  std::array<channel*, 3> channels_;
  adc& converters_;
  timebase time_;

  batch<std::uint32_t> words_{};
  bool has_faults_ = false;
  bool shows_levels_ = false;
  ticks last_edge_ = 0;
  ticks period_ = 0;
};

}  // namespace afesim::tda8752
