#include "models/tlc5733a/channel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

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

unsigned channel::clock(double now_s) {
  take_sample(now_s);
  const auto code = static_cast<unsigned>(pipeline_ >> 8 * (pipeline_clocks - 1) & 0xff);
  const double foot_v = bottom_v_ + zero_scale_v_;
  const double clamp_level_v =
      foot_v + clamp_codes[index_] / steps * (top_v_ + full_scale_v_ - foot_v);
  feedback.clock(code, clamp_level_v - input_v_);

  follow_references();
  booked_ = true;
  sample_s_ = now_s + sampling_delay_s;
  offset_v_ = feedback.offset_v(now_s);
  return code;
}

void channel::take_sample(double now_s) {
  if (!booked_) return;
  booked_ = false;
  const sample_noise::draw drawn = random_ ? random_->at(samples_++) : sample_noise::draw{};
  double aperture_s = sample_s_ + jitter_s_ * drawn.time;
  if (level_delay_s_ != 0) {
    // The input's capacitance grows with its voltage, which makes the differential phase.
    const double volts = source.wave().behind_pole(std::min(sample_s_, now_s), input_tau_s);
    const double height = std::fmin(std::fmax(level_lsb(volts + offset_v_) / steps, 0), 1);
    aperture_s -= level_delay_s_ * (height - 0.5);
  }
  aperture_s = std::min(aperture_s, now_s);
  source.sample(&aperture_s, 1, input_tau_s, &input_v_);
  source.check_sample(0);
  const double clamped_v = input_v_ + offset_v_;
  if (clamped_v < -rounding_v || clamped_v > top_v_ + rounding_v) {
    const std::string what =
        std::string(pins[index_].in) + (offset_v_ == 0 ? "" : " with the clamp's offset");
    checks_.check({"input_range", what, "V", 0, top_v_}, clamped_v);
  }
  pipeline_ =
      pipeline_ << 8 | thresholds_.convert(level_lsb(clamped_v) + noise_lsb_ * drawn.level).code;
}

double channel::level_lsb(double volts) const {
  const double foot_v = bottom_v_ + zero_scale_v_;
  return steps * (volts - foot_v) / (top_v_ + full_scale_v_ - foot_v);
}

// Judged at the clock, so that RT and RB need not move in the same delta cycle.
void channel::follow_references() {
  const double top_v = rt.read();
  const double bottom_v = rb.read();
  if (top_v == top_v_ && bottom_v == bottom_v_) return;
  top_v_ = top_v;
  bottom_v_ = bottom_v;
  const pin_names& names = pins[index_];
  checks_.check({"reference_range", names.top, "V", 0, supply_v_}, top_v);
  checks_.check({"reference_range", names.bottom, "V", 0, supply_v_}, bottom_v);
  if (top_v - bottom_v < min_reference_span_v - rounding_v) {
    checks_.check({"reference_span", names.span, "V", min_reference_span_v}, top_v - bottom_v);
  }
}

}  // namespace afesim::tlc5733a
