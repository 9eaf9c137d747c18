#include "testbenches/boards/tlc5733a/init_driver.hpp"

#include <algorithm>

#include "models/core/process.hpp"

namespace afesim::tlc5733a {

init_driver::init_driver(const sc_core::sc_module_name& name, const video_timing& timing,
                         const periodic_signal& clock, const sc_core::sc_signal<bool>& sync_n)
    : sc_module(name),
      clock_(clock),
      sync_n_(sync_n),
      line_(timing.h),
      clocks_per_pixel_(clock.pulse().hz / timing.pixel_hz),
      raster_(timing, clock.pulse().hz) {
  method("take_sync", {sync_n.value_changed_event(), rising_edge_}, [this] { take_sync(); });
  method("drive", {falling_edge_}, [this] { drive(); });
}

void init_driver::take_sync() {
  const std::uint64_t clock = next_clock();
  if (clock_.time_of(2 * clock) > timebase::now()) {
    return timebase::notify_at(rising_edge_, clock_.time_of(2 * clock));
  }
  raster_.take(static_cast<std::int64_t>(clock), sync_n_.read());
  timebase::notify_at(falling_edge_, clock_.time_of(2 * clock + 1));
}

void init_driver::drive() {
  const std::uint64_t clock = next_clock();
  const std::optional<unsigned> pixel = raster_.pixel_of(static_cast<std::int64_t>(clock));
  if (!pixel) return;
  const unsigned column = *pixel % line_.total();
  init.write(column < line_.sync);
  const unsigned steady_pixels = (column < line_.sync ? line_.sync : line_.total()) - column - 1;
  const auto steady_clocks = static_cast<std::uint64_t>(steady_pixels * clocks_per_pixel_);
  timebase::notify_at(falling_edge_,
                      clock_.time_of(2 * (clock + std::max<std::uint64_t>(steady_clocks, 1)) - 1));
}

}  // namespace afesim::tlc5733a
