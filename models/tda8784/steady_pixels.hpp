#pragma once

#include <cmath>
#include <cstdint>

#include "models/blocks/steady_levels.hpp"
#include "models/tda8784/datasheet.hpp"
#include "models/tda8784/pixel_train.hpp"

namespace afesim::tda8784 {

/// The first pixels of a train, for as long as INP and IND are steady and within range under their
/// pulses. The pulses' times are those of their switches.
struct steady_pixels {
  using column = pixel_train::column<double>;

  /// An input, and its quicker side if it has one.
  struct source {
    const waveform* wave = nullptr;
    const stepped_waveform* steps = nullptr;

    source() = default;
    explicit source(const waveform& given)
        : wave(&given), steps(dynamic_cast<const stepped_waveform*>(&given)) {}

    std::size_t read(const steady_levels& spans, std::size_t count) const {
      return steps != nullptr ? steps->read(spans, count) : spans.read(*wave, 0, count);
    }
  };

  alignas(64) column shd_from_s{}, shd_until_s{}, shp_from_s{}, shp_until_s{}, clk_s{};
  column inp_v{}, ind_v{};
  const ticks* clk_times = nullptr;  ///< the sampling edges, as are `clk_s`
  std::size_t count = 0;

  void read(const pixel_train& train, const timebase& time, const source& inp, const source& ind,
            double max_input_v) {
    count = 0;
    clk_times = train.times(pixel_train::sampling_edge);
    if (train.times(pixel_train::next_pixel)[train.pixels() - 1] >= static_cast<ticks>(whole_limit))
      return;
    // It divides, to get the same times as timebase::seconds() does.
    for_each_sample(whole_vectors(train.pixels()),
                    [this, &train, per_s = static_cast<double>(time.nearest(1))](std::size_t i) {
                      const auto seconds = [&](pixel_train::edge which) {
                        return as_double(train.times(which)[i]) / per_s;
                      };
                      shd_from_s[i] = seconds(pixel_train::shd_start) + hold_delay_s;
                      shd_until_s[i] = seconds(pixel_train::shd_end) + hold_delay_s;
                      shp_from_s[i] = seconds(pixel_train::shp_start) + hold_delay_s;
                      shp_until_s[i] = seconds(pixel_train::shp_end) + hold_delay_s;
                      clk_s[i] = seconds(pixel_train::sampling_edge);
                    });
    count = ind.read({shd_from_s.data(), shd_until_s.data(), ind_v.data()}, train.pixels());
    count = inp.read({shp_from_s.data(), shp_until_s.data(), inp_v.data()}, count);
    const auto is_outside = [this, max_input_v](std::size_t i) {
      return (std::abs(inp_v[i]) <= max_input_v ? 0U : 1U) |
             (std::abs(ind_v[i]) <= max_input_v ? 0U : 1U);
    };
    if (any_sample(count, is_outside)) count = 0;
  }
};

}  // namespace afesim::tda8784
