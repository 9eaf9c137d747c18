#include "models/blocks/pulse_check.hpp"

#include <utility>

#include "tlm/src/process.hpp"

namespace afesim {

pulse_check::pulse_check(const sc_core::sc_module_name& name, checker& checks,
                         const limits& allowed, std::function<bool()> applies)
    : component(name), checks_(checks), allowed_(allowed), applies_(std::move(applies)) {
  method("measure", {in}, [this] { measure(); });
}

void pulse_check::measure() {
  const ticks now = timebase::now();
  if (!applies_() || now == 0) {
    rose_ = fell_ = never;
  } else if (in.read()) {
    if (allowed_.low && fell_ != never) checks_.check_duration(*allowed_.low, now - fell_);
    if (allowed_.rate && rose_ != never) checks_.check_rate(*allowed_.rate, now - rose_);
    rose_ = now;
  } else {
    if (allowed_.high && rose_ != never) checks_.check_duration(*allowed_.high, now - rose_);
    fell_ = now;
  }
}

// A pulse that never ends can still be too long.
void pulse_check::end_of_simulation() {
  if (!allowed_.high || !in.read() || !applies_()) return;
  limit longest = *allowed_.high;
  longest.min = 0;
  checks_.check_duration(longest, timebase::now() - (rose_ == never ? 0 : rose_));
}

}  // namespace afesim
