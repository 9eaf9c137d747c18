#pragma once

#include <algorithm>
#include <functional>
#include <optional>

#include <systemc>

#include "models/core/quantity_text.hpp"
#include "testbenches/cli/progress_bar.hpp"
#include "testbenches/report/interrupts.hpp"
#include "testbenches/report/run_folder.hpp"

namespace afesim::cli {

/// Returns the fraction of a run that is done, from 0 to 1, or nothing if it is unknown.
using progress_gauge = std::function<std::optional<double>()>;

/// Like sc_start(), but shows a progress bar, and stops at the limit of simulated time or at
/// Ctrl-C.
inline run_end run_kernel(double limit_s, const progress_gauge& gauge = {}) {
  using namespace sc_core;
  // A few thousand clocks: long enough that pausing is cheap, short enough to react to Ctrl-C.
  const sc_time slice(100, SC_US);
  const sc_time limit(limit_s, SC_SEC);
  progress_bar bar;
  for (sc_time idle = SC_ZERO_TIME;; idle = sc_time_to_pending_activity()) {
    sc_start(std::min(idle + slice, limit - sc_time_stamp()));
    if (sc_get_status() == SC_STOPPED || !sc_pending_activity()) return run_end::finished;
    if (is_interrupted() || sc_time_stamp() >= limit) break;
    if (bar.is_due())
      bar.show(gauge ? gauge() : std::nullopt,
               quantity_text(sc_time_stamp().to_seconds(), "s", 3) + " simulated");
  }
  sc_stop();
  return is_interrupted() ? run_end::interrupted : run_end::time_limit;
}

}  // namespace afesim::cli
