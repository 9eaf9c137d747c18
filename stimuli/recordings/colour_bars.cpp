#include "stimuli/recordings/colour_bars.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "afesim/video_timing.hpp"

#include "stimuli/sources/composite_sync.hpp"

namespace afesim {

namespace {

/// In IRE, with no set-up, at one sample for each pixel of 480i.
class colour_bars : public sample_file {
 public:
  explicit colour_bars(const recording_file& given) : sign_(given.is_inverted ? -1 : 1) {
    rate_hz = given.rate_hz.value_or(mode_.pixel_hz);
    format = "NTSC";
    length_s = static_cast<double>(length) / rate_hz;
  }

  std::size_t read(float* samples, std::size_t count) override {
    count = std::min(count, length - position_);
    for (std::size_t i = 0; i < count; ++i, ++position_) {
      const std::size_t pixel = position_ % line_.size();
      if (pixel == 0) draw(first_line + static_cast<unsigned>(position_ / line_.size()));
      samples[i] = static_cast<float>(sign_ * line_[pixel]);
    }
    return count;
  }

 private:
  static constexpr std::size_t length = 1'620'000;
  static constexpr unsigned first_line = 400;

  /// 1 within a span of pixels and 0 outside it, with edges of about 150 ns that start at its ends.
  static double gate(double pixel, double from, double width) {
    return std::clamp(std::min(pixel - from, from + width + 2 - pixel) / 2, 0.0, 1.0);
  }

  void draw(unsigned line) {
    constexpr double cycles_in_line = 227.5, burst_from = 72, burst_width = 34;
    constexpr unsigned picture_from = 127, picture_width = 712;  // from 9.4 us on
    const video_axis& h = mode_.h;
    const unsigned place = line % mode_.v.total();
    const std::vector<sync_pulse> pulses = composite_pulses(mode_, place, h.total() / 2.0, h.sync);
    const bool has_burst = pulses.size() == 1 && pulses[0].width == h.sync;
    const bool has_picture = mode_.row_of_line(place).has_value();
    for (unsigned pixel = 0; pixel < h.total(); ++pixel) {
      const double angle =
          2 * M_PI * cycles_in_line * (line + static_cast<double>(pixel) / h.total());
      double& level = line_[pixel];
      level = has_burst ? -20 * std::sin(angle) * gate(pixel, burst_from, burst_width) : 0;
      for (const sync_pulse& each : pulses) level -= 40 * gate(pixel, each.start, each.width);
      if (const unsigned column = pixel - picture_from; has_picture && column < picture_width)
        level += bar_level(8 * column / picture_width, angle);
    }
  }

  /// White, yellow, cyan, green, magenta, red, blue and black, with the weights of SMPTE 170M.
  static double bar_level(unsigned bar, double angle) {
    const double on = bar == 0 ? 100 : 75;
    const double green = bar < 4 ? on : 0, red = bar % 4 < 2 ? on : 0, blue = bar % 2 == 0 ? on : 0;
    const double luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    return luma + 0.492 * (blue - luma) * std::sin(angle) + 0.877 * (red - luma) * std::cos(angle);
  }

  const video_timing& mode_ = mode_named("480i");
  double sign_;
  std::vector<double> line_ = std::vector<double>(mode_.h.total());
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<sample_file> make_colour_bars(const recording_file& given) {
  return std::make_unique<colour_bars>(given);
}

}  // namespace afesim
