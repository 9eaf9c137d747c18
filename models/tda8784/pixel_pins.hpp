#pragma once

namespace afesim::tda8784 {

/// The three inputs that move with every pixel, as the bits of an edge_run's levels.
namespace pixel_pin {
inline constexpr unsigned shp = 1, shd = 2, clk = 4;
inline constexpr unsigned pulses = shp | shd;
}  // namespace pixel_pin

}  // namespace afesim::tda8784
