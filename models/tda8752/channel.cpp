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
      jitter_s_(figure::aperture_jitter.in(given.corner, given.errors.aperture_jitter_s)) {
  if (noise_lsb_ != 0 || jitter_s_ != 0) random_.emplace(given.seed, stream::samples + index);
  source.before_step = [&steering] { steering.before_change(); };
}

void channel::sample(const double* times_s, std::uint64_t first, std::size_t count,
                     double* levels_lsb) {
  batch<double> apertures_s, inputs_v, stored_v, gains;  // NOLINT(*-member-init)
  batch<float> noises;                                   // NOLINT(*-member-init)
  if (random_) {
    random_->draw_each(first, count,
                       [=, aperture_s = apertures_s.data(), noise = noises.data(),
                        jitter_s = jitter_s_](std::size_t i, sample_noise::draw drawn) {
                         aperture_s[i] = std::max(times_s[i] + jitter_s * drawn.time, 0.0);
                         noise[i] = drawn.level;
                       });
  }
  source.sample(random_ ? apertures_s.data() : times_s, count, amplifier_tau_s, inputs_v.data());
  black_clamp.loop().sample(source.wave(), times_s, count, stored_v.data());
  amplifier.loop().gains_at(times_s, count, gains.data());

  const double* gain = gains.data();
  double* amplified = amplified_lsb_.data();
  if (amplifier.loop().is_closed()) {
    for_each_sample(count, [=, reference_lsb = amplifier.reference_lsb()](std::size_t i) {
      levels_lsb[i] = amplified[i] = 128 + gain[i] * reference_lsb;
    });
  } else {
    for_each_sample(count, [=, input = inputs_v.data(), stored = stored_v.data()](std::size_t i) {
      levels_lsb[i] = amplified[i] = (input[i] - stored[i]) * gain[i] * lsb_per_v;
    });
  }
  if (!random_) return;
  for_each_sample(count, [=, noise = noises.data(), noise_lsb = noise_lsb_](std::size_t i) {
    levels_lsb[i] += noise_lsb * noise_factor(gain[i]) * noise[i];
  });
}

// A closed clamp moves on as it is sampled, and cannot go back.
double channel::foresight_s() {
  return black_clamp.loop().is_closed() ? 0 : source.wave().foresight_s();
}

void channel::show(std::size_t index) {
  // Assumed: 0 V is code 0, and the amplifier clips half a volt outside the ADC's range.
  agc.drive(std::clamp(amplified_lsb_[index] / lsb_per_v, -0.5, 1.5));
}

}  // namespace afesim::tda8752
