#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "models/blocks/analog_input.hpp"
#include "models/blocks/pole.hpp"
#include "models/blocks/sample_noise.hpp"
#include "models/blocks/threshold_table.hpp"
#include "models/tlc5733a/clamp.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"
#include "models/tlc5733a/range_check.hpp"

namespace afesim::tlc5733a {

/// One ADC, from its input and reference pins to the end of its pipeline.
///
/// A sample is taken after its clock edge. To save an event a clock, `clock` leaves it pending, and
/// it is read from the input's past at the next edge.
class channel : public path_block {
 public:
  /// The input's past goes back this far. If the clock is slower, call take_sample() in between.
  static constexpr double longest_wait_s = 1e-6;

  input<double> rt{"rt", 2.5}, rb{"rb", 0.5};
  analog_input source;
  clamp feedback;

  // The input's range holds behind the clamp, so the pin alone is only checked for being a number.
  channel(const sc_core::sc_module_name& name, clock_engine& engine, const parameters& given,
          const pulse_generator& sync, std::size_t index)
      : path_block(name, engine),
        source("input", engine, {"input_range", pins.at(index).in, "V"},
               longest_wait_s / pole_memory),
        feedback("clamp", given, index),
        range_(checks_, pins.at(index).in, sync, feedback),
        index_(index),
        supply_v_(given.supply_v),
        thresholds_(255,
                    {figure::inl.in(given.corner, given.errors.inl_lsb),
                     figure::dnl.in(given.corner, given.errors.dnl_lsb)},
                    noise(given.seed, stream::thresholds + index)),
        zero_scale_v_(figure::zero_scale.in(given.corner, given.errors.zero_scale_v)),
        full_scale_v_(given.errors.full_scale_v.value_or(channel_sign(given.seed, 0, index) *
                                                         figure::full_scale.in(given.corner))),
        noise_lsb_(figure::noise.in(given.corner, given.errors.noise_lsb)),
        jitter_s_(figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s)),
        level_delay_s_(figure::level_delay.in(given.corner, given.errors.level_delay_s)) {
    if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
  }

  /// True if clock() can take only one edge.
  bool references_moved() const { return !(rt_.level == top_v_ && rb_.level == bottom_v_); }

  /// Rising edges of CLK; only one while the clamp is closed. Gives the codes that leave the
  /// pipeline.
  void clock(const double* times_s, std::size_t count, std::uint32_t* codes) {
    // Each edge takes the sample of the edge before.
    std::array<double, batch_size + 1> edges_s, offsets_v;  // NOLINT(*-member-init)
    edges_s[0] = pending_s_;
    offsets_v[0] = offset_v_;
    std::copy_n(times_s, count, &edges_s[1]);
    feedback.loop().offsets_v(times_s, count, &offsets_v[1]);

    const std::size_t first = is_pending_ ? 0 : 1;
    if (!is_pending_) codes[0] = pipeline_ >> 8 * (pipeline_clocks - 1) & 0xff;
    convert(&edges_s[first], times_s + first, &offsets_v[first], count - first, codes + first);

    is_pending_ = true;
    pending_s_ = edges_s[count];
    offset_v_ = offsets_v[count];
    const double clamp_level_v = foot_v() + clamp_codes[index_] / steps * span_v();
    feedback.clock(pending_s_, codes[count - 1], input_v_, clamp_level_v);
    follow_references();
  }

  /// Converts the pending sample, if there is one.
  void take_sample(double now_s) {
    std::uint32_t code = 0;
    if (std::exchange(is_pending_, false)) convert(&pending_s_, &now_s, &offset_v_, 1, &code);
  }

 private:
  struct pin_names {
    std::string_view in, top, bottom, span;
  };
  static constexpr std::array<pin_names, 3> pins{{{"AIN", "RT_A", "RB_A", "RT_A - RB_A"},
                                                  {"BIN", "RT_B", "RB_B", "RT_B - RB_B"},
                                                  {"CIN", "RT_C", "RB_C", "RT_C - RB_C"}}};

  static constexpr double steps = 256;
  /// A voltage on its limit must not cross it through rounding.
  static constexpr double rounding_v = 1e-9;
  static constexpr double sample_rounding_v = 5e-7;  // a sample is a float

  /// Samples whose clock edges are at `from_s`, and the next ones at `until_s`.
  void convert(const double* from_s, const double* until_s, const double* offsets_v,
               std::size_t count, std::uint32_t* codes) {
    if (count == 0) return;
    batch<double> aperture_store;                        // NOLINT(*-member-init)
    batch<float> shift_store, input_store, level_store;  // NOLINT(*-member-init)
    double* const apertures_s = aperture_store.data();
    float* const shifts_s = shift_store.data();
    float* const inputs_v = input_store.data();  // above the ladder's foot
    float* const levels_lsb = level_store.data();
    const auto level_lsb = [=, lsb_per_v = static_cast<float>(steps / span_v())](std::size_t i) {
      return (inputs_v[i] + static_cast<float>(offsets_v[i])) * lsb_per_v;
    };
    for_each_sample(count, [=](std::size_t i) {
      apertures_s[i] = std::min(from_s[i] + sampling_delay_s, until_s[i]);
      shifts_s[i] = levels_lsb[i] = 0;
    });
    waveform::sampling request{count, apertures_s, nullptr, input_tau_s, foot_v()};

    if (random_) {
      const sample_noise::draws drawn(*random_, samples_, count, static_cast<float>(noise_lsb_),
                                      static_cast<float>(jitter_s_));
      std::copy_n(drawn.levels(), count, levels_lsb);
      std::copy_n(drawn.times(), count, shifts_s);
    }
    if (level_delay_s_ != 0) {
      // The input's capacitance grows with its voltage, which makes the differential phase.
      source.sample(request, inputs_v);
      for_each_sample(count, [=, delay_s = static_cast<float>(level_delay_s_)](std::size_t i) {
        const float height =
            std::min(level_lsb(i) > 0 ? level_lsb(i) / static_cast<float>(steps) : 0, 1.0F);
        shifts_s[i] -= delay_s * (height - 0.5F);
      });
    }
    if (jitter_s_ != 0 || level_delay_s_ != 0) {
      for_each_sample(count, [=](std::size_t i) {
        shifts_s[i] = std::min(shifts_s[i], static_cast<float>(until_s[i] - apertures_s[i]));
      });
      request.shifts_s = shifts_s;
    }
    source.sample(request, inputs_v);
    check_inputs(until_s, inputs_v, offsets_v, count);
    for_each_sample(count, [=](std::size_t i) { levels_lsb[i] += level_lsb(i); });
    thresholds_.convert(levels_lsb, count,
                        [=](std::size_t i, conversion result) { codes[i] = result.code; });

    for (std::size_t i = 0; i < count; ++i) {
      pipeline_ = pipeline_ << 8 | codes[i];
      codes[i] = pipeline_ >> 8 * (pipeline_clocks - 1) & 0xff;
    }
    samples_ += count;
    input_v_ = foot_v() + inputs_v[count - 1];
  }

  void check_inputs(const double* times_s, const float* inputs_v, const double* offsets_v,
                    std::size_t count) {
    const auto clamped_v = [=, foot = foot_v()](std::size_t i) {
      return foot + inputs_v[i] + offsets_v[i];
    };
    const auto is_outside = [=, top_v = top_v_](std::size_t i) {
      return (clamped_v(i) < -sample_rounding_v ? 1U : 0U) |
             (clamped_v(i) > top_v + sample_rounding_v ? 1U : 0U);
    };
    if (!any_sample(count, is_outside) && !source.has_faults()) return;
    for (std::size_t i = 0; i < count; ++i) {
      checks_.at(time_.nearest(times_s[i]), [&] { source.check_sample(i); });
      if (is_outside(i) != 0) range_.outside(times_s[i], clamped_v(i), top_v_);
    }
  }

  // Judged at the clock, so that RT and RB need not move in the same delta cycle.
  void follow_references() {
    if (!references_moved()) return;
    const double top_v = top_v_ = rt_.level;
    const double bottom_v = bottom_v_ = rb_.level;
    const pin_names& names = pins[index_];
    checks_.check({"reference_range", names.top, "V", least_reference_v, supply_v_}, top_v);
    checks_.check({"reference_range", names.bottom, "V", least_reference_v, supply_v_}, bottom_v);
    if (top_v - bottom_v < min_reference_span_v - rounding_v) {
      checks_.check({"reference_span", names.span, "V", min_reference_span_v}, top_v - bottom_v);
    }
  }

  double foot_v() const { return bottom_v_ + zero_scale_v_; }
  double span_v() const { return top_v_ + full_scale_v_ - foot_v(); }

  range_check range_;
  std::size_t index_;
  double supply_v_;
  const latched<double>& rt_ = engine_.latch(rt);
  const latched<double>& rb_ = engine_.latch(rb);
  double top_v_ = rt.rest_level();
  double bottom_v_ = rb.rest_level();

  threshold_table thresholds_;
  double zero_scale_v_, full_scale_v_;
  double noise_lsb_, jitter_s_, level_delay_s_;
  std::optional<sample_noise> random_;

  bool is_pending_ = false;
  std::uint64_t samples_ = 0;
  double pending_s_ = 0;
  double offset_v_ = 0;
  double input_v_ = 0;
  std::uint64_t pipeline_ = 0;  // a byte for each sample, the latest lowest
};

}  // namespace afesim::tlc5733a
