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
  const gain_loop& gain = amplifier.loop();
  clamp_loop& clamping = black_clamp.loop();
  std::optional<sample_noise::draws> drawn;
  if (random_) {
    drawn.emplace(*random_, first, count,
                  static_cast<float>(noise_lsb_ * noise_factor(gain.steered_gain())), jitter_s_);
  }

  float* const volts = amplifier_input_.data();
  source.sample({count, times_s, jitter_s_ != 0 ? drawn->times() : nullptr, amplifier_tau_s,
                 clamping.steered_v()},
                volts);
  clamping.subtract_movement(source.wave(), times_s, count, volts);
  lsb_per_input_ = static_cast<float>(gain.steered_gain() * lsb_per_v);
  if (gain.is_closed()) {
    amplifier.calibration_lsb(times_s, count, volts);
    lsb_per_input_ = 1;
  }

  const float scale = lsb_per_input_;
  if (!drawn)
    return for_each_sample(count, [=](std::size_t i) { levels_lsb[i] = volts[i] * scale; });
  for_each_sample(count, [=, noise = drawn->levels()](std::size_t i) {
    levels_lsb[i] = volts[i] * scale + noise[i];
  });
}

// A closed clamp moves on as it is sampled, and cannot go back.
double channel::foresight_s() {
  return black_clamp.loop().is_closed() ? 0 : source.wave().foresight_s();
}

void channel::show(std::size_t index) {
  // Assumed: 0 V is code 0, and the amplifier clips half a volt outside the ADC's range.
  agc.drive(std::clamp(amplifier_input_[index] * lsb_per_input_ / lsb_per_v, -0.5, 1.5));
}

}  // namespace afesim::tda8752
