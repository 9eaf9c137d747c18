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
      next_row_(layout.height) {
  parameters_.amplitude_v *= given.binning;
  parameters_.dark_offset_v *= given.binning;
  parameters_.white_electrons *= given.binning;
}

void ccd_readout::take_frame() {
  ++frames_;
  next_row_ = 0;
}

void ccd_readout::shift_line() {
  row_ = next_row_ < layout_.height ? std::optional(next_row_++) : std::nullopt;
  next_column_ = 0;
}

void ccd_readout::shift_pixel() {
  if (!row_) return;
  if (!in_reset_) node_v_ -= charge_v(*row_, next_column_);
  if (++next_column_ == layout_.dummy_pixels + layout_.black_pixels + layout_.width) row_.reset();
}

void ccd_readout::set_reset(bool resets) {
  if (std::exchange(in_reset_, resets) == resets) return;
  node_v_ = resets ? parameters_.feedthrough_v
                   : parameters_.reset_noise_v * reset_noise_.gaussian(resets_++);
}

double ccd_readout::charge_v(unsigned row, unsigned column) const {
  if (column < layout_.dummy_pixels) return 0;
  if (column < layout_.dummy_pixels + layout_.black_pixels) return parameters_.dark_offset_v;
  const unsigned x = column - layout_.dummy_pixels - layout_.black_pixels;
  double light = static_cast<double>(*exposure_.pixel(x, row)) / exposure_.top_code;
  if (parameters_.white_electrons > 0) {
    // The Gaussian approximation of Poisson noise, which holds above some tens of electrons.
    const std::uint64_t index = (frames_ * layout_.height + row) * layout_.width + x;
    light += std::sqrt(light / parameters_.white_electrons) * shot_noise_.gaussian(index);
  }
  return parameters_.dark_offset_v + parameters_.amplitude_v * std::max(light, 0.0);
}

double ccd_readout::output_v(double time_s) const {
  const double level_v = parameters_.floating_v + node_v_;
  if (parameters_.drift_v == 0) return level_v;
  return level_v + parameters_.drift_v * std::sin(2 * M_PI * parameters_.drift_hz * time_s);
}

}  // namespace afesim
