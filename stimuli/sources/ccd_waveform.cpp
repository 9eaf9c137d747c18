#include "stimuli/sources/ccd_waveform.hpp"

#include <algorithm>
#include <cmath>

#include "models/blocks/analog_input.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/ccd_timing.hpp"

namespace afesim {

ccd_waveform::ccd_waveform(double pixel_hz, std::size_t memory_pixels)
    : pixel_hz_(pixel_hz), ticks_per_s_(static_cast<double>(timebase().nearest(1))) {
  std::size_t slots = 16384;
  while (slots <= memory_pixels) slots *= 2;
  mask_ = slots - 1;
  for (auto& ring : since_s_) ring.resize(slots, unlimited);
  for (auto& ring : volts_) ring.resize(slots);
}

void ccd_waveform::read_out(ccd_readout& sensor, std::size_t pixels, bool shifts) {
  while (pixels != 0) {
    const std::size_t slot = pixels_ & mask_;
    const std::size_t count = std::min({pixels, mask_ + 1 - slot, batch_size});
    place_steps(slot, count);
    sensor.read_pixels(count, shifts, &volts_[feedthrough][slot], &volts_[floating][slot],
                       &volts_[video][slot]);
    for (const step each : {feedthrough, floating, video}) {
      double* const volts = &volts_[each][slot];
      // Without H there is no third step, and the second one's drift stays.
      sensor.add_drift(&since_s_[each == video && !shifts ? floating : each][slot], count, volts);
      for_each_sample(count, [=](std::size_t i) { volts[i] = clamped_to_rails(volts[i]); });
    }
    pixels_ += count;
    pixels -= count;
  }
  for (auto& ring : since_s_) ring[pixels_ & mask_] = unlimited;
}

// At the ticks where a ccd_timing_generator has its edges.
void ccd_waveform::place_steps(std::size_t slot, std::size_t pixels) {
  constexpr std::array phases{0.0, ccd_timing::rg_width, ccd_timing::h_width};
  for (const step each : {feedthrough, floating, video}) {
    for_each_sample(pixels,
                    [first = static_cast<double>(pixels_), phase = phases[each], hz = pixel_hz_,
                     per_s = ticks_per_s_, starts_s = &since_s_[each][slot]](std::size_t i) {
                      const double pixel = first + static_cast<std::int32_t>(i);
                      starts_s[i] = std::floor((pixel + phase) / hz * per_s + 0.5) / per_s;
                    });
  }
}

waveform::piece ccd_waveform::piece_at(double time_s) const {
  const std::size_t slot = slot_at(time_s);
  const step on = step_at(slot, time_s);
  const double start_s = since_s(slot, on);
  return {start_s <= time_s ? start_s : 0, since_s(slot, on + 1), volts_[on][slot], 0};
}

// Most often the spans lie under the same step of one pixel after another.
std::size_t ccd_waveform::read(const steady_levels& spans, std::size_t count) const {
  if (count == 0) return 0;
  const std::size_t slot = slot_at(spans.from_s[0]);
  const step on = step_at(slot, spans.from_s[0]);
  const std::size_t in_a_row = std::min(count, mask_ - slot);
  const double* const starts_s = since_s_[on].data() + slot;
  const double* const ends_s =
      on == video ? since_s_[feedthrough].data() + slot + 1 : since_s_[on + 1].data() + slot;
  const bool strays = any_sample(in_a_row, [=](std::size_t i) {
    return (starts_s[i] <= spans.from_s[i] ? 0U : 1U) | (spans.until_s[i] <= ends_s[i] ? 0U : 1U);
  });
  if (!strays) std::copy_n(&volts_[on][slot], in_a_row, spans.volts);
  return spans.read(*this, strays ? 0 : in_a_row, count);
}

std::size_t ccd_waveform::slot_at(double time_s) const {
  const double pixel = time_s * pixel_hz_;
  if (pixel >= 0 && pixel < 9e18) {
    // It misses where rounding has moved the pixel's start, and outside the recorded pixels.
    const std::size_t slot = static_cast<std::size_t>(static_cast<std::int64_t>(pixel)) & mask_;
    if (since_s(slot, feedthrough) <= time_s && time_s < since_s(slot, steps)) return slot;
  }
  std::uint64_t from = pixels_ - std::min<std::uint64_t>(pixels_, mask_), until = pixels_;
  while (until - from > 1) {
    const std::uint64_t middle = from + (until - from) / 2;
    (since_s(middle & mask_, feedthrough) <= time_s ? from : until) = middle;
  }
  return from & mask_;
}

ccd_waveform::step ccd_waveform::step_at(std::size_t slot, double time_s) const {
  if (time_s >= since_s(slot, video)) return video;
  return time_s >= since_s(slot, floating) ? floating : feedthrough;
}

double ccd_waveform::since_s(std::size_t slot, unsigned which) const {
  return which == steps ? since_s_[feedthrough][(slot + 1) & mask_] : since_s_[which][slot];
}

}  // namespace afesim
