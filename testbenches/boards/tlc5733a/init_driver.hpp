#pragma once

#include <algorithm>

#include <systemc>

#include "afesim/periodic_signal.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "testbenches/boards/tlc5733a/raster_counter.hpp"

namespace afesim::tlc5733a {

/// A line is not a whole number of groups, so INIT starts each one, to keep U and V in columns.
/// This is clocked logic, which wakes only for the clocks at which something can happen.
class init_driver : public sc_core::sc_module {
 public:
  sc_core::sc_signal<bool> init{"init"};

  init_driver(const sc_core::sc_module_name& name, const video_timing& timing,
              const periodic_signal& clock, const sc_core::sc_signal<bool>& sync_n,
              bool follows_lines)
      : sc_module(name),
        clock_(clock),
        sync_n_(sync_n),
        line_(timing.h),
        clocks_per_pixel_(clock.pulse().hz / timing.pixel_hz),
        raster_(timing, clock.pulse().hz, follows_lines) {
    method("take_sync", {sync_n.value_changed_event(), rising_edge_}, [this] { take_sync(); });
    method("drive", {falling_edge_}, [this] { drive(); });
  }

 private:
  std::uint64_t next_clock() const { return (clock_.first_edge_from(timebase::now()) + 1) / 2; }

  void take_sync() {
    const std::uint64_t clock = next_clock();
    if (clock_.time_of(2 * clock) > timebase::now()) {
      return timebase::notify_at(rising_edge_, clock_.time_of(2 * clock));
    }
    raster_.take(static_cast<std::int64_t>(clock), sync_n_.read());
    timebase::notify_at(falling_edge_, clock_.time_of(2 * clock + 1));
  }

  void drive() {
    const std::uint64_t clock = next_clock();
    const std::optional<unsigned> pixel = raster_.pixel_of(static_cast<std::int64_t>(clock));
    if (!pixel) return;
    const unsigned column = *pixel % line_.total();
    init.write(column < line_.sync);
    const unsigned steady_pixels = (column < line_.sync ? line_.sync : line_.total()) - column - 1;
    const auto steady_clocks = static_cast<std::uint64_t>(steady_pixels * clocks_per_pixel_);
    timebase::notify_at(
        falling_edge_, clock_.time_of(2 * (clock + std::max<std::uint64_t>(steady_clocks, 1)) - 1));
  }

  const periodic_signal& clock_;
  const sc_core::sc_signal<bool>& sync_n_;
  video_axis line_;
  double clocks_per_pixel_;
  raster_counter raster_;
  sc_core::sc_event rising_edge_, falling_edge_;
};

}  // namespace afesim::tlc5733a
