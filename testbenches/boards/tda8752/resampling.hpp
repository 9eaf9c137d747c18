#pragma once

// A board may take more samples than the source has pixels, or fewer. It is then judged as if the
// source played the board's own mode, with the picture that a perfect converter takes.

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "afesim/picture.hpp"
#include "afesim/video_timing.hpp"

#include "models/tda8752/datasheet.hpp"
#include "stimuli/sources/pieces.hpp"

namespace afesim::tda8752 {

class resampling {
 public:
  resampling(const video_timing& played, unsigned samples)
      : played_(played), mode_(played), ratio_(static_cast<double>(samples) / played.h.total()) {
    if (samples == played.h.total()) return;
    const auto scaled = [this](unsigned pixels) {
      return static_cast<unsigned>(std::lround(pixels * ratio_));
    };
    const unsigned sync = scaled(played.h.sync), first = scaled(played.h.first_active());
    const unsigned end = std::max(scaled(played.h.first_active() + played.h.active), first + 1);
    mode_.h = {end - first, samples - std::min(end, samples), sync, first - sync,
               played.h.sync_is_high};
    mode_.sync_overrun = scaled(played.sync_overrun);
    mode_.pixel_hz *= ratio_;
  }

  /// True if each sample falls at the same place in some pixel.
  static bool keeps_step(unsigned samples, unsigned pixels) {
    return samples != 0 && (samples % pixels == 0 || pixels % samples == 0);
  }
  bool keeps_step() const { return keeps_step(mode_.h.total(), played_.h.total()); }
  const video_timing& mode() const { return mode_; }

  /// Where in the board's pixel the source's has settled, if the sample is at `point` of it.
  double level_point(double point) const {
    if (!keeps_step()) return point;
    return ratio_ >= 1 ? 0.999 : (std::floor(point / ratio_) + 0.999) * ratio_;
  }

  /// In step, a sample is meant to miss the edges. Otherwise it cannot, and sees them through the
  /// amplifier.
  picture sampled(const picture& codes, bool is_ypbpr, double point, double edge_s) const {
    picture taken(mode_.h.active, codes.height);
    for (unsigned column = 0; column < taken.width; ++column) {
      const double place = (mode_.h.first_active() + column + point) / ratio_ -
                           played_.h.first_active(),
                   pixel = std::floor(place);
      const double arrived =
          keeps_step()
              ? 1
              : unit_step(edge_s).behind_pole(
                    unit_step::start_s + (place - pixel) / played_.pixel_hz, amplifier_tau_s);
      for (unsigned row = 0; row < taken.height; ++row) {
        for (unsigned plane = 0; plane < 3; ++plane) {
          const auto code_at = [&](double x) -> double {
            if (x >= 0 && x < codes.width) return codes.pixel(static_cast<unsigned>(x), row)[plane];
            return is_ypbpr && plane != 1 ? 128 : 0;
          };
          taken.pixel(column, row)[plane] = static_cast<std::uint16_t>(
              std::lround(code_at(pixel) * arrived + code_at(pixel - 1) * (1 - arrived)));
        }
      }
    }
    return taken;
  }

 private:
  video_timing played_, mode_;
  double ratio_;
};

}  // namespace afesim::tda8752
