#pragma once

#include <systemc>

#include "afesim/periodic_signal.hpp"

#include "models/core/timebase.hpp"
#include "testbenches/boards/tlc5733a/raster_counter.hpp"

namespace afesim::tlc5733a {

/// A line is not a whole number of groups, so INIT starts each one, to keep U and V in columns.
/// This is clocked logic, which wakes only for the clocks at which something can happen.
class init_driver : public sc_core::sc_module {
 public:
  sc_core::sc_signal<bool> init{"init"};

  init_driver(const sc_core::sc_module_name& name, const video_timing& timing,
              const periodic_signal& clock, const sc_core::sc_signal<bool>& sync_n);

 private:
  std::uint64_t next_clock() const { return (clock_.first_edge_from(timebase::now()) + 1) / 2; }
  void take_sync();
  void drive();

  const periodic_signal& clock_;
  const sc_core::sc_signal<bool>& sync_n_;
  video_axis line_;
  double clocks_per_pixel_;
  raster_counter raster_;
  sc_core::sc_event rising_edge_, falling_edge_;
};

}  // namespace afesim::tlc5733a
