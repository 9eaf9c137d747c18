#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "models/core/batch.hpp"
#include "models/core/timebase.hpp"
#include "models/tda8784/pixel_pins.hpp"

namespace afesim::tda8784 {

/// Whole pixels in a run of edges, which all have the usual order: SHD, and after its end both SHP
/// and CLK's sampling edge. A pixel counts from the start of SHD, and the next start is known too.
class pixel_train {
 public:
  enum edge { shd_start, shd_end, shp_start, shp_end, sampling_edge, other_clk_edge, next_pixel };

  /// A value for each pixel. That order takes four edges at least.
  template <class T>
  using column = std::array<T, batch_size / 4>;

  /// The least time from one edge of a pixel to a later one.
  struct spacing {
    edge from, to;
    ticks least;
  };

  /// False if the edges are no train. `before` is the levels before the first, which starts SHD.
  /// `idle` has the pulses' levels between pulses, and CLK's before its sampling edge.
  bool find(const ticks* times, const std::uint8_t* levels, std::size_t edges, unsigned before,
            unsigned idle) {
    if (!find_order(levels, edges, before, idle)) return false;
    const std::size_t stride = places_[next_pixel];
    if (edges == stride || std::memcmp(levels, levels + stride, edges - stride) != 0) return false;
    const std::size_t pixels = pixels_ = (edges - 1) / stride;
    const auto places = places_;
    for (std::size_t i = 0; i < pixels; ++i, times += stride) {
      for (std::size_t which = 0; which < next_pixel; ++which)
        times_[which][i] = times[places[which]];
    }
    times_[shd_start][pixels] = *times;
    return true;
  }

  std::size_t pixels() const { return pixels_; }
  /// Counted from the train's first edge.
  std::size_t place(std::size_t pixel, edge which) const {
    return pixel * places_[next_pixel] + places_[which];
  }
  /// In each pixel.
  const ticks* times(edge which) const {
    return which == next_pixel ? &times_[shd_start][1] : times_[which].data();
  }

  /// True if every pixel keeps these.
  template <std::size_t Count>
  bool keeps(const std::array<spacing, Count>& rules) const {
    std::array<const ticks*, Count> from{}, to{};
    for (std::size_t k = 0; k < Count; ++k)
      from[k] = times(rules[k].from), to[k] = times(rules[k].to);
    return vectorised(pixels_, [=, pixels = pixels_] {
      ticks slack = 0;
      for (std::size_t i = 0; i < pixels; ++i) {
        for (std::size_t k = 0; k < Count; ++k) slack |= to[k][i] - from[k][i] - rules[k].least;
      }
      return slack >> 63 == 0;
    });
  }

 private:
  bool find_order(const std::uint8_t* levels, std::size_t edges, unsigned before, unsigned idle) {
    unsigned seen = 0;
    const auto note = [&](std::size_t place, unsigned pin, edge start, edge end) {
      if (((levels[place] ^ before) & pin) == 0) return true;
      const edge which = ((levels[place] ^ idle) & pin) != 0 ? start : end;
      places_[which] = place;
      seen ^= 1U << which;
      return (seen & 1U << which) != 0;
    };
    std::size_t place = 0;
    for (; seen != (1U << next_pixel) - 1; before = levels[place++]) {
      if (place == edges || !note(place, pixel_pin::shd, shd_start, shd_end) ||
          !note(place, pixel_pin::shp, shp_start, shp_end) ||
          !note(place, pixel_pin::clk, sampling_edge, other_clk_edge))
        return false;
    }
    places_[next_pixel] = place;
    return places_[shd_start] == 0 && places_[shd_end] < places_[shp_start] &&
           places_[shp_start] < places_[shp_end] && places_[shd_end] < places_[sampling_edge];
  }

  std::array<std::size_t, next_pixel + 1> places_{};
  std::size_t pixels_ = 0;
  alignas(64) std::array<column<ticks>, next_pixel> times_{};
};

}  // namespace afesim::tda8784
