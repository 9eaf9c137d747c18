#include "stimuli/sources/ccd_readout.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace afesim {

namespace {

constexpr std::uint64_t reset_stream = 0xccd0;
constexpr std::uint64_t shot_stream = 0xccd1;
}  // namespace

ccd_readout::ccd_readout(const ccd_layout& layout, const picture& scene,
                         const ccd_sensor::parameters& given)
    : layout_(layout),
      parameters_(given),
      exposure_(ccd_exposure(scene, layout, given)),
      reset_noise_(given.seed, reset_stream),
      shot_noise_(given.seed, shot_stream),
      next_row_(layout.height),
      charges_v_(std::size_t{layout.dummy_pixels} + layout.black_pixels + layout.width) {
  parameters_.amplitude_v *= given.binning;
  parameters_.dark_offset_v *= given.binning;
  parameters_.white_electrons *= given.binning;
  std::fill_n(charges_v_.begin() + layout.dummy_pixels, layout.black_pixels,
              parameters_.dark_offset_v);
}

void ccd_readout::take_frame() {
  ++frames_;
  next_row_ = 0;
  load_register();  // the shot noise belongs to the frame
}

void ccd_readout::shift_line() {
  row_ = next_row_ < layout_.height ? std::optional(next_row_++) : std::nullopt;
  next_column_ = 0;
  load_register();
}

void ccd_readout::shift_pixel() {
  if (!row_) return;
  if (!in_reset_) node_v_ -= charges_v_[next_column_];
  if (++next_column_ == charges_v_.size()) row_.reset();
}

void ccd_readout::set_reset(bool resets) {
  if (std::exchange(in_reset_, resets) == resets) return;
  node_v_ =
      resets ? parameters_.feedthrough_v : parameters_.reset_noise_v * reset_noise_.at(resets_++);
}

void ccd_readout::read_pixels(std::size_t count, bool shifts, double* feedthrough_v,
                              double* floating_v, double* video_v) {
  if (count == 0) return;
  const double level_v = parameters_.floating_v, rms_v = parameters_.reset_noise_v;
  const std::size_t charged =
      shifts && row_ ? std::min(count, charges_v_.size() - next_column_) : 0;
  const double* const charges_v = charges_v_.data() + next_column_;
  std::copy_n(charges_v, charged, video_v);
  std::fill(video_v + charged, video_v + count, 0);
  reset_noise_.copy(resets_, count, floating_v);
  in_reset_ = false;
  node_v_ = rms_v * floating_v[count - 1] - video_v[count - 1];
  for_each_sample(count, [=, reset_v = level_v + parameters_.feedthrough_v](std::size_t i) {
    const double node_v = rms_v * floating_v[i];
    feedthrough_v[i] = reset_v;
    floating_v[i] = level_v + node_v;
    video_v[i] = level_v + (node_v - video_v[i]);
  });
  resets_ += count;
  next_column_ += charged;
  if (next_column_ == charges_v_.size()) row_.reset();
}

void ccd_readout::load_register() {
  if (!row_) return;
  const std::size_t width = layout_.width;
  double* const light = charges_v_.data() + charges_v_.size() - width;
  for_each_sample(width, [=, codes = exposure_.pixel(0, *row_),
                          white = static_cast<double>(exposure_.top_code)](std::size_t x) {
    light[x] = codes[x] / white;
  });
  if (parameters_.white_electrons > 0) {
    // The Gaussian approximation of Poisson noise, which holds above some tens of electrons.
    const std::uint64_t first = (frames_ * layout_.height + *row_) * width;
    for (std::size_t x = 0; x < width; ++x)
      light[x] += std::sqrt(light[x] / parameters_.white_electrons) * shot_noise_.at(first + x);
  }
  for_each_sample(
      width, [=, dark_v = parameters_.dark_offset_v, white_v = parameters_.amplitude_v](
                 std::size_t x) { light[x] = dark_v + white_v * (light[x] < 0 ? 0 : light[x]); });
}

double ccd_readout::output_v(double time_s) const {
  double volts = parameters_.floating_v + node_v_;
  add_drift(&time_s, 1, &volts);
  return volts;
}

void ccd_readout::add_drift(const double* times_s, std::size_t count, double* volts) const {
  if (!drifts()) return;
  for (std::size_t i = 0; i < count; ++i)
    volts[i] += parameters_.drift_v * std::sin(2 * M_PI * parameters_.drift_hz * times_s[i]);
}

}  // namespace afesim
