#include "models/blocks/pulse_check.hpp"

#include <utility>

#include "models/core/process.hpp"

namespace afesim {

pulse_meter::pulse_meter(checker& checks, const limits& allowed)
    : checks_(checks), allowed_(allowed) {
  if (allowed.high) high_ = {time_.nearest(allowed.high->min), time_.nearest(allowed.high->max)};
  if (allowed.low) low_ = {time_.nearest(allowed.low->min), time_.nearest(allowed.low->max)};
  if (allowed.rate) {
    period_ = {time_.nearest(1 / allowed.rate->max),
               allowed.rate->min > 0 ? time_.nearest(1 / allowed.rate->min) : never};
  }
}

void pulse_meter::judge_open_pulse() {
  if (!allowed_.high) return;
  limit longest = *allowed_.high;
  longest.min = 0;
  checks_.check_duration(longest, timebase::now() - (rose_ == never ? 0 : rose_));
}

pulse_check::pulse_check(const sc_core::sc_module_name& name, checker& checks,
                         const pulse_meter::limits& allowed, std::function<bool()> applies)
    : component(name), meter_(checks, allowed), applies_(std::move(applies)) {
  method("measure", {in},
         [this] { applies_() ? meter_.edge(timebase::now(), in.read()) : meter_.forget(); });
}

void pulse_check::end_of_simulation() {
  if (in.read() && applies_()) meter_.judge_open_pulse();
}

}  // namespace afesim
