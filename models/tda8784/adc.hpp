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
        is_pipelined_(given.pipeline_clocks != 0),
        stages_(is_pipelined_ ? given.pipeline_clocks - 1 : 0),
        sampling_delay_s_(figure::sampling_delay.in(given.corner, given.errors.sampling_delay_s)),
        thresholds_(top_code,
                    {figure::inl.in(given.corner, given.errors.inl_lsb),
                     figure::dnl.in(given.corner, given.errors.dnl_lsb)},
                    noise(given.seed, stream::thresholds)),
        offset_lsb_(offset_lsb(given)),
        noise_(given.corner, given.errors),
        noise_lsb_(noise_.rms_lsb(agc_gain(registers.active().gain))) {
    if (noise_lsb_ != 0) random_.emplace(given.seed, stream::samples);
    codes_.resize(stages_ + batch_size);
    buffers.add_bus(0, d, two_state_d);
    engine.add_outputs(buffers);
    engine.pipeline_clocks = given.pipeline_clocks;

    method("follow_registers", {registers_.changed()}, [this] { follow_registers(); });
  }

  /// A sampling edge of CLK. Returns the voltage that convert() needs for it.
  double sample_v(double time_s) {
    if (!is_pipelined_) {
      source_.start_sample(time_s + sampling_delay_s_);
      return source_.finish_sample_v(time_s);
    }
    // A sample is taken after its edge, so it is collected at the next one.
    const double volts = sampling_ ? source_.finish_sample_v(time_s) : 0;
    if (!std::exchange(sampling_, true)) lacks_sample_ = true;
    source_.start_sample(time_s + sampling_delay_s_);
    return volts;
  }

  /// True if each sampling edge collects the sample that the one before it started.
  bool collects_samples() const { return sampling_; }
  double sampling_delay_s() const { return sampling_delay_s_; }

  /// The words that a run's sampling edges launch, from their sample_v(). They last until the next
  /// call.
  const std::uint32_t* convert(const double* samples_v, std::size_t count) {
    for (std::size_t i = 0; i < stages_; ++i) codes_[i] = codes_[launched_ + i];
    const std::size_t first = std::exchange(lacks_sample_, false) ? 1 : 0;
    codes_[stages_] = 0;
    if (count != first)
      quantise(samples_v + first, count - first, conversions_ + first - (is_pipelined_ ? 1 : 0),
               codes_.data() + stages_ + first);
    conversions_ += count;
    launched_ = count;
    return codes_.data();
  }

 private:
  static output_delays delays_of(const parameters& given) {
    // Assumed: the same buffers take as long to follow OE.
    const double delay_s =
        figure::output_delay(given).in(given.corner, given.errors.output_delay_s);
    return {output_hold_s, delay_s, delay_s, delay_s, delay_s, delay_s};
  }

  void quantise(const double* samples_v, std::size_t count, std::uint64_t first_sample,
                std::uint32_t* codes) {
    batch<double> store;  // NOLINT(*-member-init)
    double* const levels_lsb = store.data();
    for_each_sample(count, [=, offset_lsb = offset_lsb_, rms_lsb = noise_lsb_,
                            normal = normals(first_sample, count)](std::size_t i) {
      levels_lsb[i] = (samples_v[i] - vrb_v) * lsb_per_v + offset_lsb + rms_lsb * normal[i];
    });
    for (std::size_t i = 0; i < count; ++i) codes[i] = thresholds_.convert(levels_lsb[i]).code;
  }

  /// They are drawn ahead, as a run may have a single sample.
  const float* normals(std::uint64_t first_sample, std::size_t count) {
    if (!random_) return normals_.data();
    if (first_sample + count > drawn_until_) {
      const sample_noise::draws drawn(*random_, first_sample, batch_size, 1, 0);
      std::copy_n(drawn.levels(), batch_size, normals_.begin());
      drawn_until_ = first_sample + batch_size;
    }
    return &normals_[first_sample + batch_size - drawn_until_];
  }

  void follow_registers() {
    if (random_) noise_lsb_ = noise_.rms_lsb(agc_gain(registers_.active().gain));
    if (!registers_.in_standby()) return;
    sampling_ = false;
    std::fill(codes_.begin(), codes_.end(), 0);
    buffers.launch({});
  }

  const register_file& registers_;
  agc& source_;
  bool is_pipelined_;
  std::size_t stages_;  // behind the one that holds the sample
  double sampling_delay_s_;
  threshold_table thresholds_;
  double offset_lsb_;
  chain_noise noise_;
  double noise_lsb_;  // at the present gain
  std::optional<sample_noise> random_;
  batch<float> normals_{};  // of the samples before `drawn_until_`
  std::uint64_t drawn_until_ = 0;
  bool sampling_ = false;
  bool lacks_sample_ = false;         // the run's first edge is the first since standby, or of all
  std::vector<std::uint32_t> codes_;  // those of the last run, and then those in the stages
  std::size_t launched_ = 0;
  std::uint64_t conversions_ = 0;
};

}  // namespace afesim::tda8784
