#pragma once

#include <utility>

#include "models/core/process.hpp"

namespace afesim {

/// A chip that works behind its clock catches up whenever a pin or a register changes. This makes
/// it catch up without that too, so that its codes and reports keep coming.
template <class CatchUp>
void start_heartbeat(CatchUp catch_up) {
  const auto beat = [catch_up = std::move(catch_up),
                     period = sc_core::sc_time(500, sc_core::SC_US)] {
    catch_up();
    sc_core::next_trigger(period);
  };
  method("heartbeat", {}, beat, first_run::at_start);
}

}  // namespace afesim
