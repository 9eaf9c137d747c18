#include "models/tlc5733a/channel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "models/blocks/pole.hpp"
#include "models/tlc5733a/corner.hpp"
#include "models/tlc5733a/datasheet.hpp"

namespace afesim::tlc5733a {

namespace {

struct pin_names {
  std::string_view in, top, bottom, span;
};
constexpr std::array<pin_names, 3> pins{{{"AIN", "RT_A", "RB_A", "RT_A - RB_A"},
                                         {"BIN", "RT_B", "RB_B", "RT_B - RB_B"},
                                         {"CIN", "RT_C", "RB_C", "RT_C - RB_C"}}};

constexpr double steps = 256;
/// A voltage on its limit must not cross it through rounding.
constexpr double rounding_v = 1e-9;
constexpr double sample_rounding_v = 5e-7;  // a sample is a float

}  // namespace

// The input's range holds behind the clamp, so the pin alone is only checked for being a number.
channel::channel(const sc_core::sc_module_name& name, const parameters& given, checker& checks,
                 std::size_t index)
    : component(name),
      source("input", checks, {"input_range", pins.at(index).in, "V"},
             longest_wait_s / pole_memory),
      feedback("clamp", given, index),
      checks_(checks),
      index_(index),
      supply_v_(given.supply_v),
      thresholds_(255,
                  {figure::inl.in(given.corner, given.errors.inl_lsb),
                   figure::dnl.in(given.corner, given.errors.dnl_lsb)},
                  noise(given.seed, stream::thresholds + index)),
      zero_scale_v_(figure::zero_scale.in(given.corner, given.errors.zero_scale_v)),
      full_scale_v_(figure::full_scale(channel_sign(given.seed, 0, index))
                        .in(given.corner, given.errors.full_scale_v)),
      noise_lsb_(figure::noise.in(given.corner, given.errors.noise_lsb)),
      jitter_s_(figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s)),
      level_delay_s_(figure::level_delay.in(given.corner, given.errors.level_delay_s)) {
  if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
}

void channel::clock(const double* times_s, std::size_t count, std::uint32_t* codes) {
  // Each edge takes the sample of the edge before.
  std::array<double, batch_size + 1> booked_s, offsets_v;  // NOLINT(*-member-init)
  booked_s[0] = booked_s_;
  offsets_v[0] = offset_v_;
  std::copy_n(times_s, count, &booked_s[1]);
  feedback.loop().offsets_v(times_s, count, &offsets_v[1]);

  const std::size_t first = booked_ ? 0 : 1;
  if (!booked_) codes[0] = pipeline_ >> 8 * (pipeline_clocks - 1) & 0xff;
  convert(&booked_s[first], times_s + first, &offsets_v[first], count - first, codes + first);

  booked_ = true;
  booked_s_ = booked_s[count];
  offset_v_ = offsets_v[count];
  const double clamp_level_v = foot_v() + clamp_codes[index_] / steps * span_v();
  feedback.clock(booked_s_, codes[count - 1], clamp_level_v - input_v_);
  follow_references();
}

void channel::take_sample(double now_s) {
  std::uint32_t code = 0;
  if (std::exchange(booked_, false)) convert(&booked_s_, &now_s, &offset_v_, 1, &code);
}

void channel::convert(const double* from_s, const double* until_s, const double* offsets_v,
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

void channel::check_inputs(const double* times_s, const float* inputs_v, const double* offsets_v,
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
    checks_.backdate(time_.nearest(times_s[i]));
    source.check_sample(i);
    if (is_outside(i) == 0) continue;
    const std::string what =
        std::string(pins[index_].in) + (offsets_v[i] == 0 ? "" : " with the clamp's offset");
    checks_.check({"input_range", what, "V", 0, top_v_}, clamped_v(i));
  }
  checks_.backdate(never);
}

// Judged at the clock, so that RT and RB need not move in the same delta cycle.
void channel::follow_references() {
  if (!references_moved()) return;
  const double top_v = top_v_ = pins_v_[0];
  const double bottom_v = bottom_v_ = pins_v_[1];
  const pin_names& names = pins[index_];
  checks_.check({"reference_range", names.top, "V", 0, supply_v_}, top_v);
  checks_.check({"reference_range", names.bottom, "V", 0, supply_v_}, bottom_v);
  if (top_v - bottom_v < min_reference_span_v - rounding_v) {
    checks_.check({"reference_span", names.span, "V", min_reference_span_v}, top_v - bottom_v);
  }
}

}  // namespace afesim::tlc5733a
