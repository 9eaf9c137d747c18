#pragma once

#include <array>
#include <cstdint>

#include "afesim/periodic_signal.hpp"

#include "models/blocks/pulse_check.hpp"
#include "models/tlc5733a/channel.hpp"
#include "models/tlc5733a/format_mux.hpp"
#include "models/tlc5733a/pulse_generator.hpp"
#include "tlm/src/line_sender.hpp"

namespace afesim::tlc5733a {

/// Takes each edge of CLK through the converters, the multiplexer and the pulse generator.
///
/// If CLK is a periodic_signal and the codes go to the line socket alone, it does not wait for the
/// edges. It then catches up on them, whenever something is about to change.
class pixel_path : public component {
 public:
  input<bool> clk{"clk"};

  pixel_path(const sc_core::sc_module_name& name, std::array<channel, 3>& channels, format_mux& mux,
             pulse_generator& sync, line_sender& lines, checker& checks);

  void catch_up();
  std::uint64_t clocks() const { return clocks_; }

 private:
  void start_of_simulation() override;
  void end_of_simulation() override { catch_up(); }
  void latch_pins();
  void follow_clock();
  void clock(const ticks* edges, std::size_t count);
  void follow_pulse(ticks time);
  void take_overdue_samples();

  std::array<channel, 3>& channels_;
  format_mux& mux_;
  pulse_generator& sync_;
  line_sender& lines_;
  pulse_meter meter_;
  timebase time_;
  const periodic_signal* unheard_clock_ = nullptr;
  std::uint64_t next_edge_ = 0;  // of that
  std::uint64_t clocks_ = 0;
  ticks last_edge_ = 0;
  sc_core::sc_time longest_wait_{channel::longest_wait_s, sc_core::SC_SEC};
  sc_core::sc_event sample_overdue_, pins_latched_;
};

}  // namespace afesim::tlc5733a
