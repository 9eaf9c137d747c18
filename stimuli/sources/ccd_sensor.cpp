#include "afesim/ccd.hpp"

#include "models/core/process.hpp"
#include "models/core/timebase.hpp"
#include "stimuli/sources/ccd_readout.hpp"

namespace afesim {

struct ccd_sensor::state {
  ccd_readout charge;
  timebase time;
};

ccd_sensor::ccd_sensor(const sc_core::sc_module_name& name, const ccd_layout& layout,
                       const picture& scene, const parameters& given)
    : component(name), state_(std::make_unique<state>(state{{layout, scene, given}, {}})) {
  method(
      "follow_clocks", {sg.pos(), v.pos(), h.neg(), rg}, [this] { follow_clocks(); },
      first_run::at_start);
}

ccd_sensor::~ccd_sensor() = default;

void ccd_sensor::follow_clocks() {
  ccd_readout& charge = state_->charge;
  if (sg.posedge()) charge.take_frame();
  if (v.posedge()) charge.shift_line();
  charge.set_reset(rg.read());
  if (h.negedge()) charge.shift_pixel();
  out.drive(charge.output_v(charge.drifts() ? state_->time.now_s() : 0));
}

}  // namespace afesim
