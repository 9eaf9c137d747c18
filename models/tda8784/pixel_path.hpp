#pragma once

#include <array>
#include <cstdint>

#include "afesim/periodic_signal.hpp"

#include "models/blocks/pulse_check.hpp"
#include "models/tda8784/adc.hpp"
#include "models/tda8784/sample_check.hpp"
#include "tlm/src/line_sender.hpp"

namespace afesim::tda8784 {

/// Takes each edge of SHP, SHD and CLK to the CDS, the ADC and their checks.
///
/// If all three are periodic_signals and the codes go to the line socket alone, it does not wait
/// for the edges. It then catches up on them, whenever something is about to change.
class pixel_path : public component {
 public:
  input<bool> shp{"shp"}, shd{"shd"}, clk{"clk"};

  pixel_path(const sc_core::sc_module_name& name, control& steering, cds& sampler,
             const agc& amplifiers, adc& converter, line_sender& lines, checker& checks);

 private:
  struct unheard_pin {
    const periodic_signal* signal = nullptr;
    std::uint64_t next_edge = 0;
    ticks due = 0;
  };

  void start_of_simulation() override;
  void end_of_simulation() override { catch_up(); }
  void catch_up();
  void take(ticks time, const pixel_pins& pins);

  control& control_;
  cds& cds_;
  const agc& agc_;
  adc& adc_;
  line_sender& lines_;
  checker& checks_;
  sample_check pulse_check_;
  pulse_meter clock_meter_;
  timebase time_;
  pixel_pins pins_;
  bool enabled_ = true;
  bool hears_edges_ = true;
  std::array<unheard_pin, 3> unheard_;
};

}  // namespace afesim::tda8784
