#include "models/tda8752/channel.hpp"

#include <algorithm>
#include <array>

#include "models/tda8752/corner.hpp"

namespace afesim::tda8752 {

namespace {

// Limiting values.
limit input_range(std::size_t index) {
  constexpr std::array<std::string_view, 3> pins{"RIN", "GIN", "BIN"};
  return {"input_range", pins.at(index), "V", -0.3, 7};
}

}  // namespace

channel::channel(const sc_core::sc_module_name& name, const parameters& given,
                 const control& steering, checker& checks, std::size_t index)
    : component(name),
      source("input", checks, input_range(index), clamp_tau_s(given.clamp_capacitor_f)),
      amplifier("vga", given, steering, checks, index),
      black_clamp("clamp", given, steering, source, amplifier, index),
      noise_lsb_(figure::noise.in(given.corner, given.errors.noise_lsb)),
      jitter_s_(static_cast<float>(
          figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s))) {
  if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
  source.before_step = [&steering] { steering.before_change(); };
}

void channel::sample(const double* times_s, std::uint64_t first, std::size_t count,
                     float* levels_lsb) {
  const float* const input = amplifier_input_.data();
  if (!random_) {
    amplify(times_s, nullptr, count);
    return for_each_sample(
        count, [=, scale = lsb_per_input_](std::size_t i) { levels_lsb[i] = input[i] * scale; });
  }
  const auto noise_lsb =
      static_cast<float>(noise_lsb_ * noise_factor(amplifier.loop().steered_gain()));
  const sample_noise::draws drawn(*random_, first, count, noise_lsb, jitter_s_);
  amplify(times_s, jitter_s_ != 0 ? drawn.times() : nullptr, count);
  for_each_sample(count, [=, scale = lsb_per_input_, noise = drawn.levels()](std::size_t i) {
    levels_lsb[i] = input[i] * scale + noise[i];
  });
}

void channel::amplify(const double* times_s, const float* shifts_s, std::size_t count) {
  float* const input = amplifier_input_.data();
  clamp_loop& clamping = black_clamp.loop();
  source.sample({count, times_s, shifts_s, amplifier_tau_s, clamping.steered_v()}, input);
  clamping.subtract_movement(source.wave(), times_s, count, input);
  lsb_per_input_ = static_cast<float>(amplifier.loop().steered_gain() * lsb_per_v);
  if (!amplifier.loop().is_closed()) return;
  amplifier.calibration_lsb(times_s, count, input);
  lsb_per_input_ = 1;
}

void channel::show(std::size_t index) {
  // Assumed: 0 V is code 0, and the amplifier clips half a volt outside the ADC's range.
  agc.drive(std::clamp(amplifier_input_[index] * lsb_per_input_ / lsb_per_v, -0.5, 1.5));
}

}  // namespace afesim::tda8752
