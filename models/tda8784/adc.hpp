#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "afesim/tda8784.hpp"

#include "models/blocks/sample_noise.hpp"
#include "models/blocks/threshold_table.hpp"
#include "models/core/path_block.hpp"
#include "models/tda8784/agc.hpp"
#include "models/tda8784/corner.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/register_file.hpp"

namespace afesim::tda8784 {

/// The 10-bit converter, its pipeline and its output buffers.
class adc : public path_block {
 public:
  output<sc_dt::sc_lv<10>> d{"d"};
  output<std::uint32_t> two_state_d{"two_state_d"};
  output_stage buffers;

  adc(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
      const register_file& registers, agc& source)
      : path_block(name, engine),
        buffers("buffers", given.timing, delays_of(given), given.seed),
        registers_(registers),
        source_(source),
        sampling_delay_s_(figure::sampling_delay.in(given.corner, given.errors.sampling_delay_s)),
        thresholds_(top_code,
                    {figure::inl.in(given.corner, given.errors.inl_lsb),
                     figure::dnl.in(given.corner, given.errors.dnl_lsb)},
                    noise(given.seed, stream::thresholds)),
        offset_lsb_(offset_lsb(given)),
        noise_(given.corner, given.errors),
        noise_lsb_(noise_.rms_lsb(agc_gain(registers.active().gain))) {
    if (noise_lsb_ != 0) random_.emplace(given.seed, stream::samples);
    pipeline_.resize(given.pipeline_clocks + 1);
    buffers.add_bus(0, d, two_state_d);
    engine.add_outputs(buffers);
    engine.pipeline_clocks = given.pipeline_clocks;

    method("follow_registers", {registers_.changed()}, [this] { follow_registers(); });
  }

  /// A sampling edge of CLK. Returns the word that it launches.
  std::uint32_t convert(double time_s) {
    // A sample is taken after its edge, so it is collected at the next one, unless this one needs
    // it.
    finish_sample(time_s);
    source_.start_sample(time_s + sampling_delay_s_);
    sampling_ = true;
    ++conversions_;
    newest_ = newest_ + 1 == pipeline_.size() ? 0 : newest_ + 1;
    if (pipeline_.size() == 1) finish_sample(time_s);
    return pipeline_[newest_ + 1 == pipeline_.size() ? 0 : newest_ + 1];
  }

 private:
  static output_delays delays_of(const parameters& given) {
    // Assumed: the same buffers take as long to follow OE.
    const double delay_s =
        figure::output_delay(given).in(given.corner, given.errors.output_delay_s);
    return {output_hold_s, delay_s, delay_s, delay_s, delay_s, delay_s};
  }

  void finish_sample(double time_s) {
    if (!std::exchange(sampling_, false)) return;
    double level_lsb = (source_.finish_sample_v(time_s) - vrb_v) * lsb_per_v + offset_lsb_;
    if (random_) level_lsb += noise_lsb_ * random_->at(conversions_ - 1).level;
    pipeline_[newest_] = thresholds_.convert(level_lsb).code;
  }

  void follow_registers() {
    if (random_) noise_lsb_ = noise_.rms_lsb(agc_gain(registers_.active().gain));
    if (!registers_.in_standby()) return;
    sampling_ = false;
    std::fill(pipeline_.begin(), pipeline_.end(), 0);
    buffers.launch({});
  }

  const register_file& registers_;
  agc& source_;
  double sampling_delay_s_;
  threshold_table thresholds_;
  double offset_lsb_;
  chain_noise noise_;
  double noise_lsb_;  // at the present gain
  std::optional<sample_noise> random_;
  bool sampling_ = false;
  std::vector<std::uint32_t> pipeline_;  // a ring
  std::size_t newest_ = 0;
  std::uint64_t conversions_ = 0;
};

}  // namespace afesim::tda8784
